"""Carlier's branching rule: how to split a problem on which Schrage's schedule is late (Carlier 1982)."""

from typing import Final, final

from mypy_extensions import i64

from dueline.engine.meter import Meter
from dueline.engine.vectors import INFINITY
from dueline.search.one_machine.effort import STEPS_PER_DISPATCH
from dueline.search.one_machine.schrage import Schrage

NO_BLOCKER: Final = -1


@final
class CarlierBranch:
    """Why the job at position `late` is later than `allowance`, and the two ways out.

    The critical set is the jobs from position `first` to `late`, none of them due after the last. The job
    before them, the `blocker`, is due later, and began just before they were released. To run it among
    them would gain nothing, so it runs

    - after them all, and starts at `release_if_after` or later, or
    - before them all, and ends by `due_if_before`.

    With NO_BLOCKER there is no way out: the critical set is too late even alone.
    """

    def __init__(self, schrage: Schrage, late: i64, allowance: i64, meter: Meter) -> None:
        due = schrage.due[schrage.order[late]]
        release: i64 = INFINITY
        work: i64 = 0
        first = late + 1
        self.blocker: i64 = NO_BLOCKER
        while first > late or release + work - due <= allowance:
            job = schrage.order[first - 1]
            if schrage.due[job] > due:
                self.blocker = job
                break
            release = min(release, schrage.release[job])
            work += schrage.duration[job]
            first -= 1
        self.first = first
        self.release_if_after = release + work
        self.due_if_before = due - work
        self.bound = release + work - due  # on the lateness, from the critical set alone
        meter.spend(STEPS_PER_DISPATCH + 2 * (late - first))
