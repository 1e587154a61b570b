"""What the disjunctive rules share: the snapshot, making a deduction, and recovering its set of tasks."""

from mypy_extensions import i64

from dueline.engine.propagator import BoundsPropagator
from dueline.engine.store import DomainStore
from dueline.engine.vectors import Stack
from dueline.propagators.activities import Activities
from dueline.propagators.snapshot import Snapshot


class DisjunctiveRule(BoundsPropagator):
    """A deduction notes only the activity and three times. Its set of tasks is found again when asked for.

    By then the bounds may be tighter than in the snapshot. That only adds tasks to the set, and every
    argument here survives added tasks.
    """

    def __init__(self, store: DomainStore, activities: Activities, name: str, priority: i64) -> None:
        super().__init__(store.domains, store.tally(name), priority)
        self.snapshot = Snapshot(store.domains, store.meter, activities)
        self.members = Stack()
        self.redundant = True

    def note(self, activity: i64, begin: i64, end: i64, inner_begin: i64) -> i64:
        notes = self.domains.notes
        notes.push_pair(activity, begin)
        notes.push_pair(end, inner_begin)
        return self.cause(notes.size - 4)

    def delay(self, rank: i64, start: i64, begin: i64, end: i64, inner_begin: i64) -> bool:
        """The activity starts at `start` or later. One that may be absent can only be made absent."""
        snapshot, tasks = self.snapshot, self.snapshot.activities
        activity = snapshot.activity[rank]
        if snapshot.sure[rank]:
            view, value = tasks.head[activity], start - tasks.head_offset[activity]
            return value <= self.domains.lower[view] or self.domains.raise_to(
                view, value, self.note(activity, begin, end, inner_begin)
            )
        return start + snapshot.length[rank] <= snapshot.lct[rank] or self.domains.set_false(
            tasks.presence[activity], self.note(activity, begin, end, inner_begin)
        )

    def explain(self, view: i64, value: i64, hint: i64, event: i64) -> None:
        snapshot, tasks, notes = self.snapshot, self.snapshot.activities, self.domains.notes.items
        activity = notes[hint]
        snapshot.meter.spend(4 * tasks.count)
        if activity < 0:
            self.explain_overload(notes[hint + 1], notes[hint + 2], event)
            return
        if view == tasks.head[activity]:
            snapshot.because_present(activity)
            start = value + tasks.head_offset[activity]
        else:
            lct = snapshot.lct_before(activity, event)
            snapshot.because_ends_by(activity, lct)
            start = lct - tasks.length[activity] + 1
        self.explain_delay(activity, start, notes[hint + 1], notes[hint + 2], notes[hint + 3], event)

    def explain_delay(
        self, activity: i64, start: i64, begin: i64, end: i64, inner_begin: i64, event: i64
    ) -> None:
        """Why the activity, if present, starts at `start` or later; the rest is what `delay` was told."""
        raise NotImplementedError

    def gather(self, left_out: i64, begin: i64, end: i64, event: i64) -> i64:
        """Put in `members` the (activity, est) of those then inside [begin, end]; return their length."""
        snapshot = self.snapshot
        self.members.size = 0
        total: i64 = 0
        for activity in range(snapshot.activities.count):
            if activity == left_out or snapshot.lct_before(activity, event) > end:
                continue
            est = snapshot.est_before(activity, event)
            if est >= begin and snapshot.present_before(activity, event):
                self.members.push_pair(activity, est)
                total += snapshot.activities.length[activity]
        return total

    def overloaded(self, begin: i64, end: i64) -> bool:
        """Fail, because the activities inside [begin, end] need more time than it has."""
        return self.domains.fail(self.note(-1, begin, end, 0))

    def explain_overload(self, begin: i64, end: i64, event: i64) -> None:
        """Tasks are dropped, and the window widened, until it overflows by a single unit."""
        snapshot, members = self.snapshot, self.members
        slack = begin + self.gather(-1, begin, end, event) - end - 1
        kept: i64 = 0
        for at in range(0, members.size, 2):
            activity = members.items[at]
            if snapshot.activities.length[activity] <= slack:
                slack -= snapshot.activities.length[activity]
            else:
                members.items[kept] = activity
                kept += 1
        for at in range(kept):
            activity = members.items[at]
            snapshot.because_present(activity)
            snapshot.because_starts_from(activity, begin)
            snapshot.because_ends_by(activity, end + slack)
