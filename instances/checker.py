"""The judge of schedules. It reads the model directly and shares no code with any solver."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate, pairwise
from operator import add, le
from typing import Any

from dueline.instances.entities import NO_MACHINE, Break, Link, Machine
from dueline.instances.errors import ModelError
from dueline.instances.milestones import in_own_tasks
from dueline.instances.model import Model
from dueline.instances.pauses import covered, downtime
from dueline.instances.schedule import Schedule, Slot
from dueline.instances.screens import are_apart


def check(model: Model, schedule: Schedule | Mapping[Any, Any]) -> list[str]:
    """The ways in which a schedule violates the model, in words; empty if there are none.

    The words give times in the units and dates of the model's `time_scale`.
    `schedule` is a `Schedule`, or a mapping from tasks or their names to start times or slots.
    """
    if isinstance(schedule, Schedule):
        schedule = schedule.carried_to(model)
    elif isinstance(schedule, Mapping):
        schedule = Schedule.from_rows(model, (_row(task, entry) for task, entry in schedule.items()))
    else:
        raise ModelError(f"there is no schedule to check: got {schedule!r}")
    checks = (_presence, _windows, _lengths, _precedences, _machines, _groups, _resources, _consumables)
    violations = [violation for test in checks for violation in test(model, schedule)]
    violations = in_own_tasks(schedule, violations)
    if not schedule.skipped <= model.optional:
        return violations  # a rule may count on its tasks being there
    return violations + [
        f"rule {rule.name} is broken" for rule in model.propagators if not rule.accepts(schedule)
    ]


def _row(task: Any, entry: Any) -> tuple[Any, int, int | None, Machine | None]:
    return (
        (task, entry.start, entry.end, entry.machine)
        if isinstance(entry, Slot)
        else (task, entry, None, None)
    )


def _at(model: Model, time: int) -> str:
    try:
        return model.time_scale.show_time(time)
    except ModelError:  # a faulty schedule may lie off the calendar
        return f"{_long(model, time)} from the plan's start"


def _long(model: Model, ticks: int) -> str:
    return model.time_scale.show_duration(ticks)


def _running(schedule: Schedule, tasks: Iterable[int]) -> Iterable[int]:
    return [task for task in tasks if task not in schedule.skipped] if schedule.skipped else tasks


def _presence(model: Model, schedule: Schedule) -> Iterator[str]:
    for task in sorted(schedule.skipped - model.optional):
        yield f"{model.names[task]} is not scheduled"
    for group in model.choices:
        count = len(set(group) - schedule.skipped)
        if count != 1:
            yield f"exactly one of {', '.join(model.names[task] for task in group)} must run, but {count} do"


def _windows(model: Model, schedule: Schedule) -> Iterator[str]:
    names, starts, ends = model.names, schedule.starts, schedule.ends
    all_fine = model.deadlines.count(None) == model.size and all(map(le, model.releases, starts))
    for task in () if all_fine else _running(schedule, range(model.size)):
        if starts[task] < model.releases[task]:
            start, release = _at(model, starts[task]), _at(model, model.releases[task])
            yield f"{names[task]} starts at {start}, before its release {release}"
        deadline = model.deadlines[task]
        if deadline is not None and ends[task] > deadline:
            yield f"{names[task]} ends at {_at(model, ends[task])}, after its deadline {_at(model, deadline)}"
    for task in _running(schedule, model.pins):
        if starts[task] != model.pins[task]:
            start, pin = _at(model, starts[task]), _at(model, model.pins[task])
            yield f"{names[task]} starts at {start}, but is pinned to {pin}"


def _lengths(model: Model, schedule: Schedule) -> Iterator[str]:
    starts, ends, machines = schedule.starts, schedule.ends, schedule.machines
    is_plain = machines == model.machine_of and not model.alternatives and not model.breaks
    if is_plain and list(map(add, starts, model.durations)) == ends:
        return
    calendars = {machine: _BreakIndex(breaks) for machine, breaks in model.breaks.items()}
    for task in _running(schedule, range(model.size)):
        machine, duration = machines[task], None
        if task in model.alternatives:
            duration = dict(model.alternatives[task]).get(machine)
        elif machine == model.machine_of[task]:
            duration = model.durations[task]
        if duration is None:
            where = "no machine" if machine == NO_MACHINE else model.machines[machine].name
            yield f"{model.names[task]} runs on {where}, which the model does not allow"
        elif duration and machine in calendars and (met := calendars[machine].near(starts[task], ends[task])):
            yield from _breaks(schedule, task, duration, met)
        elif ends[task] - starts[task] != duration:
            yield _wrong_length(model, task, ends[task] - starts[task], duration)


def _wrong_length(model: Model, task: int, length: int, duration: int) -> str:
    return f"{model.names[task]} runs for {_long(model, length)}, but needs {_long(model, duration)}"


class _BreakIndex:
    """Spares each task a look at every break of its machine."""

    def __init__(self, breaks: Sequence[Break]) -> None:
        self.repeating = [pause for pause in breaks if pause.every]
        self.single = sorted((pause for pause in breaks if not pause.every), key=lambda pause: pause.start)
        self.starts = [pause.start for pause in self.single]
        self.reaches = list(accumulate((pause.end for pause in self.single), max))

    def near(self, start: int, end: int) -> list[Break]:
        """All the breaks that meet [start, end), and perhaps a few more."""
        found = self.single[bisect_right(self.reaches, start) : bisect_left(self.starts, end)]
        for pause in self.repeating:
            if any(pause.spans(start, end)):
                found.append(pause)
        return found


def _breaks(schedule: Schedule, task: int, duration: int, breaks: Sequence[Break]) -> Iterator[str]:
    model = schedule.model
    name, start, end = model.names[task], schedule.starts[task], schedule.ends[task]
    machine = model.machines[schedule.machines[task]]
    down = downtime(breaks, start, end)
    if down and task not in model.pausing:
        yield f"{name} runs during a break of {machine.name}"
    elif covered(breaks, start, start + 1) or covered(breaks, end - 1, end):
        yield f"{name} starts or ends in a break of {machine.name}"
    elif end - start - down != duration:
        yield _wrong_length(model, task, end - start - down, duration)


def _precedences(model: Model, schedule: Schedule) -> Iterator[str]:
    starts, ends, usual = schedule.starts, schedule.ends, Link.END_START
    for arc in model.precedences:
        if arc.link is usual and arc.max_lag is None and starts[arc.after] - ends[arc.before] >= arc.lag:
            continue
        if arc.before in schedule.skipped or arc.after in schedule.skipped:
            continue
        first = (ends if arc.link.from_end else starts)[arc.before]
        second = (ends if arc.link.to_end else starts)[arc.after]
        gap = second - first
        if gap < arc.lag or (arc.max_lag is not None and gap > arc.max_lag):
            side, lag = ("at least", arc.lag) if gap < arc.lag else ("at most", arc.max_lag or 0)
            yield (
                f"{model.names[arc.after]} {'ends' if arc.link.to_end else 'starts'} at "
                f"{_at(model, second)} and "
                f"{model.names[arc.before]} {'ends' if arc.link.from_end else 'starts'} at "
                f"{_at(model, first)}, but the lag must be {side} {_long(model, lag)}"
            )


def _in_time_order(schedule: Schedule, tasks: Iterable[int]) -> list[int]:
    order = sorted(tasks, key=schedule.ends.__getitem__)
    order.sort(key=schedule.starts.__getitem__)
    return order


def _overlaps(schedule: Schedule, order: list[int], where: str) -> Iterator[str]:
    names, starts, ends = schedule.model.names, schedule.starts, schedule.ends
    last = order[0] if order else 0  # of the tasks so far, the one that ends last
    for task in order[1:]:
        if starts[task] < ends[last]:
            yield f"{names[last]} and {names[task]} overlap {where} at {_at(schedule.model, starts[task])}"
        if ends[task] > ends[last]:
            last = task


def _machines(model: Model, schedule: Schedule) -> Iterator[str]:
    is_plain = not model.setups and not any(machine.no_idle for machine in model.machines)
    if is_plain and len(model.machines) == 1 and are_apart(schedule.starts, schedule.ends):
        return
    hosted: list[list[int]] = [[] for _ in range(len(model.machines) + 1)]  # the last is NO_MACHINE
    for task in _running(schedule, range(model.size)):
        hosted[schedule.machines[task]].append(task)
    for machine in model.machines:
        order = _in_time_order(schedule, hosted[machine.index])
        yield from _overlaps(schedule, order, f"on {machine.name}")
        if machine.no_idle or machine.index in model.setups:
            yield from _neighbours(schedule, machine.index, order)


def _neighbours(schedule: Schedule, machine: int, order: list[int]) -> Iterator[str]:
    model, starts, ends = schedule.model, schedule.starts, schedule.ends
    names, host = model.names, model.machines[machine]
    order = [task for task in order if ends[task] > starts[task]]
    initial = model.setup_time(machine, None, order[0]) if order else 0
    if initial and starts[order[0]] < initial:
        start = _at(model, starts[order[0]])
        yield f"{names[order[0]]} starts at {start}, but {host.name} needs {_long(model, initial)} to set up"
    for before, after in pairwise(order):
        gap, setup = starts[after] - ends[before], model.setup_time(machine, before, after)
        if 0 <= gap < setup:
            yield (
                f"{host.name} needs {_long(model, setup)} to set up from {names[before]} to {names[after]}, "
                f"but has {_long(model, gap)}"
            )
        elif gap > setup and host.no_idle:
            idle = _long(model, gap - setup)
            yield f"{host.name} idles for {idle} between {names[before]} and {names[after]}"


def _groups(model: Model, schedule: Schedule) -> Iterator[str]:
    for group in model.no_overlaps:
        yield from _overlaps(schedule, _in_time_order(schedule, _running(schedule, group)), "in their group")


def _levels(changes: Mapping[int, int]) -> Iterator[tuple[int, int]]:
    times = sorted(changes)
    return zip(times, accumulate(changes[time] for time in times), strict=True)


def resource_use(schedule: Schedule, resource: int) -> list[tuple[int, int]]:
    """The load on the resource at this index, as (time, load from then on) steps."""
    demands = schedule.model.demands[resource]
    changes: defaultdict[int, int] = defaultdict(int)
    for task in _running(schedule, demands):
        changes[schedule.starts[task]] += demands[task]
        changes[schedule.ends[task]] -= demands[task]
    return list(_levels(changes))


def _resources(model: Model, schedule: Schedule) -> Iterator[str]:
    for resource in model.resources:
        for time, load in resource_use(schedule, resource.index):
            if load > resource.capacity:
                when = _at(model, time)
                yield f"{resource.name} has a load of {load} at {when}, but holds only {resource.capacity}"


def _consumables(model: Model, schedule: Schedule) -> Iterator[str]:
    for consumable, amounts in zip(model.consumables, model.consumption, strict=True):
        changes: defaultdict[int, int] = defaultdict(int)
        for time, amount in consumable.deliveries:
            changes[time] += amount
        for task in _running(schedule, amounts):
            changes[schedule.starts[task]] -= amounts[task]
        for time, level in _levels(changes):
            if level < 0:
                yield f"{consumable.name} is short by {-level} at {_at(model, time)}"
