"""Time-tabling for a shared resource, in one direction of time."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.literals import mirror, mirror_value
from dueline.engine.propagator import CHEAP, BoundsPropagator
from dueline.engine.store import DomainStore
from dueline.engine.vectors import INFINITY, filled, sort_by
from dueline.propagators.activities import Activities

_NOBODY: Final = -1
# Tasks that lags tie together can push each other on in small steps. The search then decides their order.
_CALLS_BEFORE_A_REST: Final = 200


@final
class TimeTabling(BoundsPropagator):
    """A task surely runs during [lst, ect). These parts add up to a profile, which must fit the capacity.

    A task that does not fit on top of a step of the profile, and cannot end before that step, starts after
    it. O(n²) at worst. Reasons name as short a stretch as they can, mostly a single instant (Schutt, Feydy,
    Stuckey and Wallace, 2011). Every activity has a positive length and a demand within the capacity; they
    come largest demand first, which keeps reasons short.

    A task whose demand depends on its mode is one activity for each level of `demand`, present if the task
    reaches that level. Each adds to the profile only its `share`, the rise from the level below.
    """

    def __init__(
        self, store: DomainStore, activities: Activities, demand: vec[i64], share: vec[i64], capacity: i64
    ) -> None:
        super().__init__(store.domains, store.tally("timetable"), CHEAP)
        count = activities.count
        self.may_rest, self.calls_in_a_lap = True, _CALLS_BEFORE_A_REST + count
        self.meter = store.meter
        self.tasks = activities
        self.demand = demand
        self.share = share
        self.capacity = capacity
        # Change 2i is where activity i's sure part begins, and 2i + 1 where it ends.
        self.changes = filled(2 * count, 0)
        self.change_time = filled(2 * count, 0)
        self.listed: i64 = 0  # how many there are. They stay from call to call, and so stay nearly sorted.
        self.has_part = filled(count, 0)
        # Step s of the profile has this load from its start until the next step's.
        self.steps: i64 = 0
        self.step_start = filled(2 * count + 1, 0)
        self.step_load = filled(2 * count + 1, 0)

    def views(self) -> list[int]:
        tasks = self.tasks
        return [mirror(view) for view in [*tasks.head, *tasks.tail]] + list(tasks.presence)

    def propagate(self) -> bool:
        peak = self._build_profile()
        if self.step_load[peak] > self.capacity:
            middle = (self.step_start[peak] + self.step_start[peak + 1] - 1) >> 1
            return self.domains.fail(self._note(_NOBODY, middle, middle))
        room = self.capacity - self.step_load[peak]
        for activity in range(self.tasks.count):
            if self.demand[activity] <= room:
                break
            if not self._push(activity):
                return False
        return True

    def _list_changes(self) -> i64:
        """Returns how many there are."""
        lower, tasks, changes, time = self.domains.lower, self.tasks, self.changes, self.change_time
        count = self.listed
        for activity in range(tasks.count):
            head, tail, presence = tasks.head[activity], tasks.tail[activity], tasks.presence[activity]
            time[2 * activity] = mirror_value(lower[mirror(head)]) + tasks.head_offset[activity]
            time[2 * activity + 1] = lower[mirror(tail)] - tasks.tail_offset[activity]
            if time[2 * activity] >= time[2 * activity + 1] or lower[presence] <= 0:
                self.has_part[activity] = 0
            elif not self.has_part[activity]:
                self.has_part[activity] = 1
                changes[count] = 2 * activity
                changes[count + 1] = 2 * activity + 1
                count += 2
        left: i64 = 0
        for at in range(count):
            changes[left] = changes[at]
            left += self.has_part[changes[at] >> 1]
        self.listed = left
        return left

    def _build_profile(self) -> i64:
        """Returns the highest step."""
        count, changes, time = self._list_changes(), self.changes, self.change_time
        sort_by(changes, count, time)
        self.meter.spend(3 * self.tasks.count + 4 * count)
        step: i64 = 0
        peak: i64 = 0
        load: i64 = 0
        self.step_start[0] = -INFINITY
        for at in range(count):
            change = changes[at]
            load += -self.share[change >> 1] if change & 1 else self.share[change >> 1]
            if at + 1 == count or time[changes[at + 1]] > time[change]:
                step += 1
                self.step_start[step] = time[change]
                self.step_load[step] = load
                if load > self.step_load[peak]:
                    peak = step
        self.steps = step
        return peak

    def _push(self, activity: i64) -> bool:
        lower, tasks, start, load = self.domains.lower, self.tasks, self.step_start, self.step_load
        head, tail, presence = tasks.head[activity], tasks.tail[activity], tasks.presence[activity]
        est = lower[head] + tasks.head_offset[activity]
        lst, ect = self.change_time[2 * activity], self.change_time[2 * activity + 1]
        if lower[presence] <= 0:
            return self._rule_out(activity, lst, ect)
        room = self.capacity - self.demand[activity]
        step = self._step_at(est) if est < lst else self.steps
        # From its latest start on, the task's own part is in the profile, which has been checked.
        while step < self.steps and start[step] < min(ect, lst):
            if load[step] > room:
                est = start[step + 1]
                cause = self._note(activity, start[step], min(ect, est) - 1)
                if not self.domains.raise_to(head, est - tasks.head_offset[activity], cause):
                    return False
                # An end that is a variable of its own moves later, and wakes this propagator again.
                ect = lower[mirror(tail)] - tasks.tail_offset[activity]
            step += 1
        self.meter.spend(6)
        return True

    def _rule_out(self, activity: i64, lst: i64, ect: i64) -> bool:
        """A task that may be absent is, if its sure part would not fit."""
        presence = self.tasks.presence[activity]
        if lst >= ect or self.domains.is_false(presence):
            return True
        for step in range(self._step_at(lst), self.steps):
            if self.step_start[step] < ect and self.step_load[step] + self.share[activity] > self.capacity:
                instant = max(lst, self.step_start[step])
                return self.domains.set_false(presence, self._note(activity, instant, instant))
        return True

    def _step_at(self, time: i64) -> i64:
        low: i64 = 0
        high = self.steps
        while low < high:
            middle = (low + high + 1) >> 1
            if self.step_start[middle] <= time:
                low = middle
            else:
                high = middle - 1
        return low

    def _note(self, activity: i64, step_start: i64, instant: i64) -> i64:
        self.domains.notes.push_pair(activity, step_start)
        self.domains.notes.push(instant)
        return self.cause(self.domains.notes.size - 3)

    def explain(self, view: i64, value: i64, hint: i64, event: i64) -> None:
        domains, tasks, notes = self.domains, self.tasks, self.domains.notes.items
        activity, first = notes[hint], notes[hint + 2]
        last, excess = first, self.capacity + 1
        pushed: i64 = _NOBODY  # the view of a task whose lower levels are in its demand already
        if activity != _NOBODY:
            if view == tasks.head[activity]:
                pushed = view
                excess -= self.demand[activity]
                start = value + tasks.head_offset[activity]
                first = max(notes[hint + 1], min(first, start - 1))
                last = max(first, start - 1)
                domains.because(tasks.presence[activity], 1)
            else:
                excess -= self.share[activity]
                domains.because_at_most(tasks.head[activity], first - tasks.head_offset[activity])
            domains.because(mirror(tasks.tail[activity]), first + 1 + tasks.tail_offset[activity])
        for other in range(tasks.count):
            if excess > 0 and other != activity and tasks.head[other] != pushed:
                if self._because_covers(other, first, last, event):
                    excess -= self.share[other]
        self.meter.spend(2 * tasks.count)

    def _because_covers(self, activity: i64, first: i64, last: i64, event: i64) -> bool:
        """If the activity then surely ran at every instant from `first` to `last`, say so."""
        domains, tasks = self.domains, self.tasks
        begun, begun_value = mirror(tasks.head[activity]), mirror_value(first - tasks.head_offset[activity])
        going, going_value = mirror(tasks.tail[activity]), last + 1 + tasks.tail_offset[activity]
        if (
            domains.bound_before(begun, event) < begun_value
            or domains.bound_before(going, event) < going_value
            or domains.bound_before(tasks.presence[activity], event) <= 0
        ):
            return False
        domains.because(begun, begun_value)
        domains.because(going, going_value)
        domains.because(tasks.presence[activity], 1)
        return True
