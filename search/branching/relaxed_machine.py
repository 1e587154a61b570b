"""One machine of a larger model, seen alone: its tasks' windows on the store, and Schrage's schedule."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.brancher import NO_VIEW
from dueline.engine.literals import mirror_value
from dueline.engine.store import DomainStore
from dueline.engine.vectors import INFINITY, filled
from dueline.propagators.activities import Activities
from dueline.search.one_machine.carlier import NO_BLOCKER, CarlierBranch
from dueline.search.one_machine.jobs import Jobs
from dueline.search.one_machine.schrage import Schrage

# The window of a task that is not sure to run here: it comes after all the others, and is never late.
_PARKED_FROM: Final = INFINITY // 2
_PARKED_UNTIL: Final = INFINITY - 1


@final
class RelaxedMachine:
    """It knows no setups, breaks or other machines, so its schedule is advice, and never a deduction."""

    def __init__(self, store: DomainStore, tasks: Activities) -> None:
        self.domains = store.domains
        self.meter = store.meter
        self.tasks = tasks
        release, due = filled(tasks.count, _PARKED_FROM), filled(tasks.count, _PARKED_UNTIL)
        self.schrage = Schrage(Jobs(release, tasks.length, due, vec[i64](), vec[i64]()), store.meter)
        self.changed = True  # whether a window may have changed since `catch_up`
        self.lateness: i64 = 0  # of the schedule, against the windows

    def catch_up(self) -> None:
        """Dispatch again, from the first position that the changed windows can reach."""
        if not self.changed:
            return
        lower, tasks, schrage = self.domains.lower, self.tasks, self.schrage
        for task in range(tasks.count):
            if self.domains.is_true(tasks.presence[task]):
                release = lower[tasks.head[task]] + tasks.head_offset[task]
                due = mirror_value(lower[tasks.tail[task]] + tasks.tail_offset[task])
                schrage.set_window(task, release, due)
            else:
                schrage.set_window(task, _PARKED_FROM, _PARKED_UNTIL)
        schrage.complete()
        self.lateness = schrage.lateness_at(schrage.latest_position())
        self.changed = False
        self.meter.spend(8 * tasks.count)

    def decision(self) -> tuple[i64, i64]:
        """For a late schedule: the blocker goes after its critical set or, if that is ruled out, before."""
        tasks = self.tasks
        branch = CarlierBranch(self.schrage, self.schrage.latest_position(), 0, self.meter)
        task = branch.blocker
        if task != NO_BLOCKER:
            after = branch.release_if_after - tasks.head_offset[task]
            if self.domains.is_open(tasks.head[task], after):
                return tasks.head[task], after
            before = mirror_value(branch.due_if_before) - tasks.tail_offset[task]
            if self.domains.is_open(tasks.tail[task], before):
                return tasks.tail[task], before
        return NO_VIEW, 0
