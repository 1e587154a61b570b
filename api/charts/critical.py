"""The critical path: the chain of tasks, each held up by the one before, that sets a schedule's value."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from dueline.charts.breaks import down_spans, working_spans
from dueline.charts.plan import Plan
from dueline.instances.amounts import amounts_in, demand_for, output_of, use_of
from dueline.instances.constraint import capacities, disjunctive_sets, start_windows, stated_or_implied
from dueline.instances.constraints.breaks import Breaks
from dueline.instances.constraints.precedence import Precedence
from dueline.instances.constraints.working_setups import WorkingSetups
from dueline.instances.downtime import span_of_work
from dueline.instances.entities import NO_MACHINE
from dueline.instances.objectives import Objective
from dueline.instances.timing import held_by, lasting, running

_MOST_BREAKS_IN_A_WAIT = 1000


class _Event(NamedTuple):
    """The start or the end of a task."""

    task: int
    is_end: bool


_Wait = tuple[_Event, int, _Event]
"""An event, the earliest time that another leaves it, and that other."""


def critical_path(plan: Plan) -> list[int]:
    """Task indexes in order, up to the task of greatest lateness under max-lateness, else the last to end.

    Going back from there, each step is to a task that the current one waits for: by a precedence, on a
    machine (with the setup, and any break it could not fit before), in a disjunctive set, on a resource or
    for a product. The path begins where nothing of these explains a start. Of several paths it gives one.

    A task that lasts longer than it must does not hold up the next by its own work. The path passes from its
    end to what that waits for, and leaves it out, as it does a span.
    """
    if not plan.running:
        return []
    waits = _Waits(plan)
    path: list[int] = []
    passed: set[_Event] = set()  # lags can close a cycle
    event: _Event | None = waits.settling(_last_task(plan), True)
    while event is not None:
        passed.add(event)
        if not event.is_end and event.task not in plan.spans:
            path.append(event.task)
        last, event = event, waits.cause(event, passed)
    if last.task not in path and last.task not in plan.spans:  # nothing is known to hold up its end
        path.append(last.task)
    return path[::-1]


def _last_task(plan: Plan) -> int:
    ends, dues = plan.ends, plan.dues
    if plan.model.objectives[0] is Objective.MAX_LATENESS:
        lateness = ((ends[task] - due, task) for task in plan.running if (due := dues[task]) is not None)
        latest = max(lateness, default=None)
        if latest is not None:
            return latest[1]
    return max(reversed(plan.running), key=ends.__getitem__)


class _Waits:
    """For each event, the earliest time that each other leaves it."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.fixed = {task for task, (first, last) in start_windows(plan.model).items() if first == last}
        self.stretched = plan.spans.union(
            task
            for task in running(plan.schedule, plan.model.detailed)
            if plan.ends[task] > plan.least_end(task)
        )
        self.setups_pause = plan.model.constraints.table(WorkingSetups).affected(plan.model)
        self.before = [self._neighbours(tasks) for tasks in plan.hosted[:NO_MACHINE]]
        self.ready: defaultdict[_Event, list[tuple[int, _Event]]] = defaultdict(list)
        for event, time, other in (*self._by_precedences(), *self._by_sharing(), *self._by_products()):
            self.ready[event].append((time, other))

    def settling(self, task: int, is_end: bool) -> _Event:
        """The event that settles this one: the end of most tasks follows from their start."""
        return _Event(task, is_end and task in self.stretched)

    def _neighbours(self, tasks: list[int]) -> dict[int, int]:
        """For each task on a machine, the last before it that takes time, outside its batch."""
        starts, ends = self.plan.starts, self.plan.ends
        before: dict[int, int] = {}
        previous = -1
        for task in tasks:
            is_batched = previous >= 0 and ends[previous] > starts[task]
            before[task] = before[previous] if is_batched else previous
            if ends[task] > starts[task]:
                previous = task
        return before

    def _by_precedences(self) -> Iterator[_Wait]:
        starts, ends, skipped = self.plan.starts, self.plan.ends, self.plan.schedule.skipped
        for arc in stated_or_implied(self.plan.model, Precedence):
            if arc.before not in skipped and arc.after not in skipped:
                link = arc.link
                gap = (ends if link.to_end else starts)[arc.after] - (ends if link.from_end else starts)[
                    arc.before
                ]
                before, after = (
                    self.settling(arc.before, link.from_end),
                    self.settling(arc.after, link.to_end),
                )
                yield after, self._time(after) - (gap - arc.lag), before
                if gap == arc.max_lag:
                    yield before, self._time(before), after

    def _time(self, event: _Event) -> int:
        return (self.plan.ends if event.is_end else self.plan.starts)[event.task]

    def _by_sharing(self) -> Iterator[_Wait]:
        model, schedule = self.plan.model, self.plan.schedule
        users = (amounts_in(model, schedule, own, demand_for(at)) for at, own in enumerate(model.demands))
        implied = (needs for _, needs in capacities(model))
        for group in (*disjunctive_sets(model), *(users if model.detailed else ()), *implied):
            tasks = lasting(schedule, running(schedule, group))
            yield from self._after_any(tasks, tasks)

    def _by_products(self) -> Iterator[_Wait]:
        model, schedule = self.plan.model, self.plan.schedule
        for stock, own in enumerate(model.consumption if model.detailed else ()):
            users = running(schedule, amounts_in(model, schedule, own, use_of(stock)))
            yield from self._after_any(
                users, running(schedule, amounts_in(model, schedule, {}, output_of(stock)))
            )

    def _after_any(self, tasks: Iterable[int], others: Iterable[int]) -> Iterator[_Wait]:
        """Each task waits for the last of the others to end before it starts."""
        starts, ends = self.plan.starts, self.plan.ends
        by_end = sorted(others, key=ends.__getitem__)
        for task in tasks:
            if done := bisect_right(by_end, starts[task], key=ends.__getitem__):
                time = ends[by_end[done - 1]]
                other = by_end[bisect_left(by_end, time, key=ends.__getitem__)]
                yield _Event(task, False), time, self.settling(other, True)

    def cause(self, event: _Event, passed: set[_Event]) -> _Event | None:
        """The event outside `passed` that holds this one up, if any."""
        if event.is_end:
            tight = (other for time, other in self.ready.get(event, ()) if time == self._time(event))
            return next((other for other in tight if other not in passed), None)
        if event.task in self.fixed:
            return None
        mates = (_Event(mate, False) for mate in self.plan.batch_of(event.task))
        return self._own_cause(event.task, passed) or next(
            (mate for mate in mates if mate not in passed and self._own_cause(mate.task, passed)), None
        )

    def _own_cause(self, task: int, passed: set[_Event]) -> _Event | None:
        """A span starts with its first member, so it is the cause of that start only if nothing else is."""
        plan, start = self.plan, self.plan.starts[task]
        ready, cause = plan.model.releases[task], None
        waits = [(*wait, False) for wait in self.ready.get(_Event(task, False), ())]
        waits += [(*wait, True) for wait in self._on_machines(task)]
        waits.sort(key=lambda wait: wait[1].task in plan.spans and not wait[1].is_end)
        for time, other, is_neighbour in waits:
            is_first_tie = time == ready and cause is None and (is_neighbour or time == start)
            if other not in passed and (time > ready or is_first_tie):
                ready, cause = time, other
        return cause if cause is None or ready == start or self._waits_for_break(task, ready) else None

    def _on_machines(self, task: int) -> Iterator[tuple[int, _Event]]:
        plan, model = self.plan, self.plan.model
        for machine in held_by(plan.schedule, task):
            if (other := self.before[machine][task]) >= 0:
                is_set_up = model.setups and plan.ends[task] > plan.starts[task]
                setup = model.setup_time(machine, other, task) if is_set_up else 0
                if setup and machine in self.setups_pause:
                    setup = span_of_work(self.setups_pause[machine], plan.ends[other], setup) or setup
                yield plan.ends[other] + setup, self.settling(other, True)

    def _waits_for_break(self, task: int, ready: int) -> bool:
        """Whether the task's calendar leaves it no start from `ready` until its own."""
        plan, model, start = self.plan, self.plan.model, self.plan.starts[task]
        table = model.constraints.table(Breaks)
        breaks = table.joined(table.owners_in(model, plan.schedule, task))
        down = down_spans(breaks, ready, start, _MOST_BREAKS_IN_A_WAIT)
        if not down or down[-1][1] != start:
            return False
        needs = 1 if task in model.pausing else plan.least_end(task) - start
        return all(right - left < needs for left, right in working_spans(down, ready, start))
