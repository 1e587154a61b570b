"""The judge for one machine: feasibility tests on plain vectors, each of which may settle many tasks."""

from collections.abc import Collection, Sequence
from typing import final

from librt.vecs import append, extend, vec
from mypy_extensions import i64

from dueline.search.explain.witnesses import mended_out, replaced_by, spliced_out
from dueline.search.one_machine.effort import STEPS_PER_DISPATCH
from dueline.search.one_machine.feasibility import Feasibility
from dueline.search.one_machine.jobs import CLASHES, FitVerdict, Jobs, flags_of, marked, picked

Answer = tuple[list[int] | None, list[int]]
"""A `Finding`, in the types that compiled code is fastest with."""


@final
class OneMachineJudge:
    """Job j of `windows` stands for task `task_of[j]`, and its due date is a deadline."""

    def __init__(self, windows: Jobs, task_of: list[int], feasibility: Feasibility) -> None:
        self.monotone = True
        self._windows = windows
        self._task_of = task_of
        self._job_of = {task: job for job, task in enumerate(task_of)}
        self._feasibility = feasibility
        self._surveyed_size: i64 = -1

    def without(self, tasks: Sequence[int], dropped: Collection[int]) -> Answer:
        members = marked(flags_of(vec[i64]([self._job_of[task] for task in tasks]), self._windows.size))
        jobs = self._windows.subset(members)
        left_out = vec[i64]([job for job in range(jobs.size) if self._task_of[members[job]] in dropped])
        verdict = self._test(jobs, left_out)
        if verdict.kind == CLASHES:
            return self._tasks(members, verdict.jobs), []
        needed: list[int] = []
        if len(left_out) == 1 and left_out[0] not in jobs.before and left_out[0] not in jobs.after:
            needed = self._tasks(members, replaced_by(jobs, verdict.jobs, left_out[0]))
        if len(left_out) != 1 or jobs.size == self._surveyed_size:
            return None, needed
        self._surveyed_size = jobs.size
        core, more = self._survey(jobs, members)
        return core, needed + more

    def _survey(self, jobs: Jobs, members: vec[i64]) -> Answer:
        """Splice the order that fits all but the last job with the one that fits all but the first."""
        tight = jobs.tightened()
        first: i64 = 0
        last: i64 = 0
        for job in range(jobs.size):
            first = job if tight.release[job] < tight.release[first] else first
            last = job if tight.due[job] >= tight.due[last] else last
        without_last, without_first = self._test(jobs, vec[i64]([last])), self._test(jobs, vec[i64]([first]))
        for verdict in [without_last, without_first]:
            if verdict.kind == CLASHES:
                return self._tasks(members, verdict.jobs), []
        front, back = append(without_last.jobs, last), extend(vec[i64]([first]), without_first.jobs)
        needed = vec[i64]([first, last])
        for beginning, ending in [(front, back), (front, front), (back, back)]:
            needed = extend(needed, spliced_out(jobs, beginning, ending))
        if not jobs.has_arcs:
            known = flags_of(needed, jobs.size)
            needed = extend(needed, mended_out(jobs, front, back, known, self._feasibility.effort))
        return None, self._tasks(members, needed)

    def _test(self, jobs: Jobs, left_out: vec[i64]) -> FitVerdict:
        is_out = flags_of(left_out, jobs.size)
        kept = vec[i64]([job for job in range(jobs.size) if is_out[job] == 0])
        self._feasibility.effort.meter.spend(jobs.size * STEPS_PER_DISPATCH)
        verdict = self._feasibility.settle(jobs.subset(kept))
        return FitVerdict(verdict.kind, picked(kept, verdict.jobs))

    def _tasks(self, members: vec[i64], jobs: vec[i64]) -> list[int]:
        return [self._task_of[members[job]] for job in jobs]
