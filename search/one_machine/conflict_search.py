"""Carlier's search for a schedule within windows, modified to name the jobs at fault when there is none."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY, Stack, filled
from dueline.search.one_machine.carlier import NO_BLOCKER, CarlierBranch
from dueline.search.one_machine.cores import Cores
from dueline.search.one_machine.effort import STEPS_PER_DISPATCH, Effort
from dueline.search.one_machine.jobs import CLASHES, FITS, OPEN, FitVerdict, Jobs
from dueline.search.one_machine.schrage import Schrage

# A change on the path is a record of five numbers.
_JOB: Final = 0
_OLD_RELEASE: Final = 1
_OLD_DUE: Final = 2
_OTHER_DUE: Final = 3  # the due date of the branch not yet tried, or one of the two values below
_FIRST_REASON: Final = 4
_RECORD: Final = 5

_TAKEN: Final = 2 * INFINITY  # this is the second branch, and the core of the first is set aside
_FORCED: Final = _TAKEN + 1  # there is no second branch


@final
class ConflictSearch:
    """Each dead end yields a core: jobs that have no schedule in their present windows, even alone.

    Going back up the path, a change to a job outside the core is skipped with its other branch; a change
    to a job inside adds its own reasons to the core (Lazarev 2019, algorithm 3.7). So trouble in one place
    never makes the search try again what it settled in another. The jobs must be tightened.
    """

    def __init__(self, jobs: Jobs, effort: Effort) -> None:
        self._jobs = jobs
        self._effort = effort
        self._schrage = Schrage(jobs, effort.meter)
        self._successors = jobs.successors()
        self._predecessors = jobs.predecessors()
        self._path = Stack()
        self._reasons = Stack()
        self._cores = Cores(jobs.size)
        self._last_blamed = filled(jobs.size, -1)  # in steps

    def run(self, steps: i64) -> FitVerdict:
        effort = self._effort
        began = effort.meter.steps
        while effort.allows(began + steps):
            effort.nodes += 1
            late = self._schrage.run_until_late(0)
            if late < 0:
                return FitVerdict(FITS, self._schrage.order)
            if not self._branch(late) and not self._jump_back():
                return FitVerdict(CLASHES, self._cores.members())
        return FitVerdict(OPEN, self._blamed_since((began + effort.meter.steps) // 2))

    def _branch(self, late: i64) -> bool:
        """Move the blocker of the job at this position out of the way. If it cannot move, set the core."""
        schrage = self._schrage
        branch = CarlierBranch(schrage, late, 0, self._effort.meter)
        job = branch.blocker
        if job != NO_BLOCKER:
            release, duration, due = schrage.release[job], schrage.duration[job], schrage.due[job]
            release_after, due_before = branch.release_if_after, branch.due_if_before
            fits_after, fits_before = release_after + duration <= due, release + duration <= due_before
            if fits_after or fits_before:
                self._record(job, due_before if fits_after and fits_before else _FORCED)
                for position in range(branch.first, late + 1):
                    self._reasons.push(schrage.order[position])
                self._narrow(job, release_after if fits_after else release, due if fits_after else due_before)
                return True
            self._blame(job)
        for position in range(branch.first, late + 1):
            self._blame(schrage.order[position])
        return False

    def _jump_back(self) -> bool:
        """Undo changes up to the last untried branch that touches the core, and take it, if there is one."""
        path, reasons, cores = self._path, self._reasons, self._cores
        while path.size > 0:
            top = path.size - _RECORD
            job, release = path.items[top + _JOB], path.items[top + _OLD_RELEASE]
            self._schrage.set_window(job, release, path.items[top + _OLD_DUE])
            other_due, first_reason = path.items[top + _OTHER_DUE], path.items[top + _FIRST_REASON]
            if cores.has(job) and other_due < _TAKEN:
                path.items[top + _OTHER_DUE] = _TAKEN
                cores.set_aside()
                self._narrow(job, release, other_due)
                return True
            if cores.has(job):
                if other_due == _TAKEN:
                    cores.join_previous()
                for index in range(first_reason, reasons.size):
                    self._blame(reasons.items[index])
            elif other_due == _TAKEN:
                cores.drop_previous()
            self._effort.meter.spend(STEPS_PER_DISPATCH + 2 * (reasons.size - first_reason))
            path.size, reasons.size = top, first_reason
        return False

    def _record(self, job: i64, other_due: i64) -> None:
        self._path.push(job)
        self._path.push(self._schrage.release[job])
        self._path.push(self._schrage.due[job])
        self._path.push(other_due)
        self._path.push(self._reasons.size)

    def _narrow(self, job: i64, release: i64, due: i64) -> None:
        """Apply the change last recorded, and carry it along the arcs. The path serves as the queue."""
        top = self._path.size - _RECORD
        self._schrage.set_window(job, release, due)
        while self._jobs.has_arcs and top < self._path.size:
            self._push_neighbours(self._path.items[top + _JOB])
            top += _RECORD

    def _push_neighbours(self, job: i64) -> None:
        schrage, successors, predecessors = self._schrage, self._successors, self._predecessors
        end, start = schrage.release[job] + schrage.duration[job], schrage.due[job] - schrage.duration[job]
        for arc in range(successors.first[job], successors.first[job + 1]):
            self._imply(job, successors.nodes[arc], end, INFINITY)
        for arc in range(predecessors.first[job], predecessors.first[job + 1]):
            self._imply(job, predecessors.nodes[arc], -INFINITY, start)

    def _imply(self, cause: i64, job: i64, release: i64, due: i64) -> None:
        schrage = self._schrage
        self._effort.meter.spend(STEPS_PER_DISPATCH)
        if release > schrage.release[job] or due < schrage.due[job]:
            self._record(job, _FORCED)
            self._reasons.push(cause)
            schrage.set_window(job, max(release, schrage.release[job]), min(due, schrage.due[job]))

    def _blame(self, job: i64) -> None:
        self._cores.add(job)
        self._last_blamed[job] = self._effort.meter.steps

    def _blamed_since(self, step: i64) -> vec[i64]:
        jobs = vec[i64]()
        for job in range(self._jobs.size):
            if self._last_blamed[job] >= step:
                jobs = append(jobs, job)
        return jobs
