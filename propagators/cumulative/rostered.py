"""Time-tabling against a capacity that changes, for tasks that may let go of it over their breaks."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.literals import mirror, mirror_value, negated
from dueline.engine.propagator import MODERATE, BoundsPropagator
from dueline.engine.store import DomainStore
from dueline.engine.vectors import INFINITY, filled, sort_by
from dueline.propagators.activities import Activities
from dueline.propagators.calendar_choice import CalendarChoice
from dueline.propagators.cumulative.roster import Roster

_NOBODY: Final = -1
_MOST_PUSHES: Final = 32  # of one task in one call, so that the store notices a task that never fits


@final
class RosteredTimetable(BoundsPropagator):
    """A task surely holds its demand at the instants of [lst, ect) at which its calendar works.

    These parts must fit the capacity of each piece of the roster, and a task that does not fit on top of them
    starts later. Only the pieces under the tasks are visited, and at most a period of them for each step of
    the profile, so the horizon costs nothing. A task that never lets go has an empty calendar. One whose
    calendar is undecided is left out until it is. With `backwards`, instant t stands for -t.
    """

    def __init__(
        self,
        store: DomainStore,
        activities: Activities,
        demands: list[int],
        choices: list[CalendarChoice],
        roster: Roster,
        backwards: bool,
    ) -> None:
        super().__init__(store.domains, store.tally("roster"), MODERATE)
        count = activities.count
        self.meter = store.meter
        self.tasks = activities
        self.demand = vec[i64](demands)
        self.choices = choices
        self.undecided = [at for at, choice in enumerate(choices) if choice.options]
        self.lets_go = vec[i64]([int(any(choice)) for choice in choices])
        self.roster = roster
        self.backwards = backwards
        self.piece_start = vec[i64](roster.starts)
        self.capacity = vec[i64](roster.capacities)
        self.least_capacity: i64 = min(roster.capacities)
        self.cycle_start: i64 = roster.cycle_start if roster.repeats else INFINITY
        self.period: i64 = roster.period
        self.working: list[bytes] = [roster.working(choice.sure) for choice in choices]  # then by piece
        self.settled = filled(count, 1)  # whether its calendar is decided
        # At 2i the latest start of activity i, and at 2i + 1 its earliest end.
        self.bounds = filled(2 * count, 0)
        self.marks = filled(2 * count, 0)
        self.sure = filled(count, 0)  # the first `sure_count` are the activities in the profile
        self.sure_count: i64 = 0
        self.any_lets_go = False  # of those
        # Step s of the profile has this load, pauses apart, from its start until the next step's.
        self.step_start = filled(2 * count + 2, 0)
        self.step_load = filled(2 * count + 2, 0)
        self.steps: i64 = 0
        # Where `_locate` has last been: the piece, and the time at which it ends.
        self.piece: i64 = 0
        self.piece_end: i64 = 0

    def views(self) -> list[int]:
        tasks = self.tasks
        both_ways = [*tasks.head, *[boolean for choice in self.choices for boolean, _ in choice.options]]
        return [*both_ways, *[mirror(view) for view in [*both_ways, *tasks.tail]], *tasks.presence]

    def propagate(self) -> bool:
        domains = self.domains
        self._settle_calendars()
        self._build_profile()
        clash = self._first_clash(_NOBODY, self.step_start[1], self.step_start[self.steps - 1])
        if clash != INFINITY:
            return domains.fail(self.cause(self._state_load(_NOBODY, clash, clash + 1)))
        for activity in range(self.tasks.count):
            presence = self.tasks.presence[activity]
            if self.settled[activity] and not domains.is_false(presence):
                if not (self._push(activity) if domains.is_true(presence) else self._rule_out(activity)):
                    return False
        return True

    def _settle_calendars(self) -> None:
        domains = self.domains
        for activity in self.undecided:
            choice = self.choices[activity]
            self.meter.spend(50)
            left = [option for option in choice.options if not domains.is_false(option[0])]
            self.settled[activity] = 1 if all(domains.is_true(boolean) for boolean, _ in left) else 0
            if self.settled[activity]:
                self.working[activity] = self.roster.working(
                    choice.sure.union([number for _, number in left])
                )

    def _build_profile(self) -> None:
        lower, tasks, bounds, marks = self.domains.lower, self.tasks, self.bounds, self.marks
        count: i64 = 0
        self.any_lets_go = False
        for activity in range(tasks.count):
            lst = mirror_value(lower[mirror(tasks.head[activity])]) + tasks.head_offset[activity]
            ect = self._earliest_end(activity)
            bounds[2 * activity], bounds[2 * activity + 1] = lst, ect
            if lst < ect and lower[tasks.presence[activity]] > 0 and self.settled[activity]:
                self.sure[count] = activity
                marks[2 * count], marks[2 * count + 1] = 2 * activity, 2 * activity + 1
                self.any_lets_go = self.any_lets_go or self.lets_go[activity] > 0
                count += 1
        self.sure_count = count
        sort_by(marks, 2 * count, bounds)
        self.meter.spend(4 * tasks.count + 8 * count)
        step: i64 = 0
        self.step_start[0] = -INFINITY
        for at in range(2 * count):
            mark = marks[at]
            if bounds[mark] > self.step_start[step]:
                step += 1
                self.step_start[step], self.step_load[step] = bounds[mark], self.step_load[step - 1]
            self.step_load[step] += -self.demand[mark >> 1] if mark & 1 else self.demand[mark >> 1]
        self.steps = step + 1
        self.step_start[self.steps] = INFINITY

    def _earliest_end(self, activity: i64) -> i64:
        return self.domains.lower[mirror(self.tasks.tail[activity])] - self.tasks.tail_offset[activity]

    def _push(self, activity: i64) -> bool:
        """From its latest start on, the task's own part is in the profile, which has been checked."""
        domains, head, offset = self.domains, self.tasks.head[activity], self.tasks.head_offset[activity]
        for _ in range(_MOST_PUSHES):
            ect = self._earliest_end(activity)
            clash = self._first_clash(
                activity, domains.lower[head] + offset, min(ect, self.bounds[2 * activity])
            )
            if clash == INFINITY:
                break
            free = min(self.piece_end, self.step_start[_last_up_to(self.step_start, self.steps, clash) + 1])
            hint = self._state_load(activity, min(ect, free) - 1, free)
            domains.state(hint, self.tasks.presence[activity], 1)
            if not domains.raise_to(head, free - offset, self.cause(hint)):
                return False
        return True

    def _rule_out(self, activity: i64) -> bool:
        clash = self._first_clash(activity, self.bounds[2 * activity], self.bounds[2 * activity + 1])
        if clash == INFINITY:
            return True
        hint = self._state_load(activity, clash, clash + 1)
        self._state_begun(hint, activity, clash)
        return self.domains.set_false(self.tasks.presence[activity], self.cause(hint))

    def _first_clash(self, activity: i64, begin: i64, end: i64) -> i64:
        """The first instant of [begin, end) without room for the activity, which is located; or INFINITY."""
        step = _last_up_to(self.step_start, self.steps, begin)
        while begin < end:
            self.meter.spend(4)
            until = min(end, self.step_start[step + 1])
            load = self.step_load[step] + (0 if activity == _NOBODY else self.demand[activity])
            if load > self.least_capacity:
                clash = self._clash_in_step(activity, load, begin, until)
                if clash != INFINITY:
                    return clash
            begin, step = until, step + 1
        return INFINITY

    def _clash_in_step(self, activity: i64, load: i64, begin: i64, end: i64) -> i64:
        time = begin
        while time < end:
            self._locate(time)
            excess = load - self.capacity[self.piece]
            if excess > 0 and (activity == _NOBODY or self._works(activity)) and excess > self._paused(time):
                return time
            time = self.piece_end
            # A whole period without a clash vouches for all the others.
            if self.backwards and -time >= self.cycle_start and time - begin >= self.period:
                time = 1 - self.cycle_start
            elif not self.backwards and time - max(begin, self.cycle_start) >= self.period:
                break
        return INFINITY

    def _locate(self, time: i64) -> None:
        real = -time if self.backwards else time
        shift = max(0, real - self.cycle_start) // self.period * self.period
        self.piece = _last_up_to(self.piece_start, len(self.capacity), real - shift)
        opens, closes = self.piece_start[self.piece] + shift, self.piece_start[self.piece + 1] + shift
        self.piece_end = min(INFINITY, 1 - opens if self.backwards else closes)
        self.meter.spend(10)

    def _works(self, activity: i64) -> bool:
        return self.working[activity][self.piece] > 0

    def _covers(self, activity: i64, time: i64) -> bool:
        return self.bounds[2 * activity] <= time < self.bounds[2 * activity + 1]

    def _paused(self, time: i64) -> i64:
        """How much of the profile's load is let go at this instant, which has been located."""
        total: i64 = 0
        if self.any_lets_go:
            self.meter.spend(self.sure_count)
            for at in range(self.sure_count):
                other = self.sure[at]
                if self._covers(other, time) and not self._works(other):
                    total += self.demand[other]
        return total

    def _state_load(self, activity: i64, first: i64, end: i64) -> i64:
        """Begin a reason: the activity ends after `first`, and others leave no room from there to `end`."""
        hint = self.domains.begin_statement()
        room = self.capacity[self.piece]
        if activity != _NOBODY:
            room -= self.demand[activity]
            self._state_working_until(hint, activity, first + 1)
        for at in range(self.sure_count):
            other = self.sure[at]
            if room >= 0 and other != activity and self._covers(other, first) and self._works(other):
                room -= self.demand[other]
                self.domains.state(hint, self.tasks.presence[other], 1)
                self._state_begun(hint, other, first)
                self._state_working_until(hint, other, end)
        self.meter.spend(2 * self.sure_count)
        return hint

    def _state_begun(self, hint: i64, activity: i64, time: i64) -> None:
        tasks = self.tasks
        self.domains.state(
            hint, mirror(tasks.head[activity]), mirror_value(time - tasks.head_offset[activity])
        )

    def _state_working_until(self, hint: i64, activity: i64, end: i64) -> None:
        """Its calendar works for as long as it gets none of the options that it has dropped."""
        domains = self.domains
        domains.state(hint, mirror(self.tasks.tail[activity]), end + self.tasks.tail_offset[activity])
        if self.lets_go[activity]:
            for boolean, _ in self.choices[activity].options:
                if domains.is_false(boolean):
                    domains.state(hint, negated(boolean), 1)


def _last_up_to(times: vec[i64], count: i64, time: i64) -> i64:
    """Of the first `count` times, which rise from -INFINITY, the last that is at most `time`."""
    low: i64 = 0
    while count > 1:
        half = count >> 1
        if times[low + half] <= time:
            low += half
        count -= half
    return low
