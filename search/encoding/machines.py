"""Machines and no-overlap groups: order Booleans where they are affordable, the global rules, calendars."""

from collections.abc import Collection

from dueline.engine.literals import mirror
from dueline.instances.entities import NO_MACHINE
from dueline.instances.model import Model
from dueline.propagators.activities import activities_of
from dueline.propagators.breaks import AvoidBreaks, PauseOverBreaks
from dueline.propagators.calendar import Calendar
from dueline.propagators.disjunctive.post import post_disjunctive
from dueline.propagators.switches import DETECTABLE_PRECEDENCES
from dueline.search.encoding.orders import Orders
from dueline.search.encoding.sequences import is_sequenced, post_sequence
from dueline.search.encoding.variables import TaskVariables

PAIR_BUDGET = 150_000
"""Pairs that may get Booleans. Beyond it the largest machines are searched on start times instead."""
MOST_PAIRS = 600_000
"""Setups, no-idle and tasks of varying length cannot do without Booleans. Beyond this, nothing is built."""


class TooLarge(Exception):
    """The exact search would not fit in memory."""


def tasks_by_machine(model: Model) -> list[list[tuple[int, int]]]:
    """For each machine, the (task, duration) of those that may run on it."""
    hosted: list[list[tuple[int, int]]] = [[] for _ in model.machines]
    for task in range(model.size):
        for machine, duration in model.modes(task):
            if machine != NO_MACHINE:
                hosted[machine].append((task, duration))
    return hosted


def post_machines(tasks: TaskVariables, orders: Orders, rules: Collection[str]) -> set[int]:
    """Returns the tasks whose order is left to their start times."""
    unordered: set[int] = set()
    for machine, members, paired in _groups(tasks):
        if not paired:
            unordered.update(task for task, _ in members)
        _post_group(tasks, orders if paired else None, machine, members, rules)
    return unordered


def _groups(tasks: TaskVariables) -> list[tuple[int, list[tuple[int, int]], bool]]:
    """Each (machine, members, whether they get Booleans). All are counted before the first is built."""
    model = tasks.model
    groups = [(machine, members) for machine, members in enumerate(tasks_by_machine(model))]
    groups += [(NO_MACHINE, [(task, model.durations[task]) for task in group]) for group in model.no_overlaps]
    planned, pairs = [], 0
    for machine, members in sorted(groups, key=lambda group: len(group[1])):
        cost = len(members) * (len(members) - 1) // 2 * (3 if model.alternatives else 1)
        paired = pairs + cost <= PAIR_BUDGET or _needs_pairs(tasks, machine, members)
        pairs += cost * paired
        if pairs > MOST_PAIRS:
            raise TooLarge
        planned.append((machine, members, paired))
    return planned


def _needs_pairs(tasks: TaskVariables, machine: int, members: list[tuple[int, int]]) -> bool:
    if machine == NO_MACHINE:
        return not all(tasks.has_fixed_length(task) for task, _ in members)
    return is_sequenced(tasks.model, machine) or any(tasks.pauses_on(t, machine, p) for t, p in members)


def _post_group(
    tasks: TaskVariables,
    orders: Orders | None,
    machine: int,
    members: list[tuple[int, int]],
    rules: Collection[str],
) -> None:
    if orders is None:
        before = None
        rules = {*rules, DETECTABLE_PRECEDENCES}  # nothing else is sure to see every overlap
    elif machine != NO_MACHINE and is_sequenced(tasks.model, machine):
        before = post_sequence(tasks, orders, machine, members)
    else:
        before = orders.matrix([task for task, _ in members], by_machine=machine != NO_MACHINE)
    if len(members) > (1 if before is None else 2):
        presence = (tasks.presence[t] if machine == NO_MACHINE else tasks.on[t][machine] for t, _ in members)
        rows = [tasks.row(task, length, here) for (task, length), here in zip(members, presence, strict=True)]
        post_disjunctive(tasks.store, activities_of(rows), rules, before)


def post_calendars(tasks: TaskVariables) -> None:
    if tasks.model.breaks:
        for machine, members in enumerate(tasks_by_machine(tasks.model)):
            if members and tasks.model.breaks.get(machine):
                _post_calendar(tasks, machine, members)


def _post_calendar(tasks: TaskVariables, machine: int, members: list[tuple[int, int]]) -> None:
    store, calendar = tasks.store, Calendar(tasks.model.breaks[machine])
    for task, length in members:
        store.meter.spend(500)
        mode, start, end = tasks.on[task][machine], tasks.start[task][0], tasks.end[task][0]
        if tasks.pauses_on(task, machine, length):
            pausing = PauseOverBreaks(store, calendar, mode, start, length, end)
            store.add_propagator(pausing, [mode, start, mirror(start), end, mirror(end)])
        elif length:
            store.add_propagator(
                AvoidBreaks(store, calendar, mode, start, length), [mode, start, mirror(start)]
            )
