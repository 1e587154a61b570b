"""Machines, and groups kept apart like them: the global rules, and order Booleans where affordable."""

from dueline.instances.entities import NO_MACHINE
from dueline.instances.modes import tasks_by_machine
from dueline.propagators.activities import activities_of
from dueline.propagators.disjunctive.post import post_disjunctive
from dueline.propagators.switches import DETECTABLE_PRECEDENCES
from dueline.search.encoding.posting import Posting
from dueline.search.encoding.sequences import post_sequence
from dueline.search.encoding.variables import TaskVariables

Members = list[tuple[int, int]]
"""(task, duration)"""

PAIR_BUDGET = 150_000
"""Pairs that may get Booleans. Beyond it the largest machines are searched on start times instead."""
MOST_PAIRS = 600_000
"""Successions and tasks of varying length cannot do without Booleans. Beyond this, nothing is built."""


class TooLarge(Exception):
    """The exact search would not fit in memory."""


def post_machines(posting: Posting) -> None:
    for machine, members, paired in _plan(posting):
        if not paired:
            posting.timed.update(task for task, _ in members)
        _post_group(posting, machine, members, paired)


def _plan(posting: Posting) -> list[tuple[int, Members, bool]]:
    """Each (machine, members, whether they get Booleans). All are counted before the first is built."""
    model = posting.tasks.model
    groups = [group for group in enumerate(tasks_by_machine(model)) if group[0] not in posting.tasks.shared]
    groups += [(NO_MACHINE, [(task, model.durations[task]) for task in group]) for group in posting.groups]
    planned, pairs = [], 0
    for machine, members in sorted(groups, key=lambda group: len(group[1])):
        cost = len(members) * (len(members) - 1) // 2 * (3 if model.multi_mode else 1)
        paired = pairs + cost <= PAIR_BUDGET or _needs_pairs(posting, machine, members)
        pairs += cost * paired
        if pairs > MOST_PAIRS:
            raise TooLarge
        planned.append((machine, members, paired))
    return planned


def _needs_pairs(posting: Posting, machine: int, members: Members) -> bool:
    tasks = posting.tasks
    if machine == NO_MACHINE:
        return not all(tasks.has_fixed_length(task) for task, _ in members)
    return machine in posting.successions or not all(tasks.is_rigid_on(task, machine) for task, _ in members)


def _is_only_picked(tasks: TaskVariables, machine: int, members: Members) -> bool:
    """Whether it serves only as one of several candidates. Its pool then sees more than its own rules do."""
    return machine != NO_MACHINE and all(
        task in tasks.model.detailed
        and not any(machine in mode.sure_machines for mode, _ in tasks.ways(task))
        for task, _ in members
    )


def _post_group(posting: Posting, machine: int, members: Members, paired: bool) -> None:
    tasks, orders, rules = posting.tasks, posting.orders, posting.rules
    if not paired:
        before = None
        rules = {*rules, DETECTABLE_PRECEDENCES}  # nothing else is sure to see every overlap
    elif machine in posting.successions:
        before = post_sequence(posting, machine, members)
    else:
        before = orders.matrix([task for task, _ in members], by_machine=machine != NO_MACHINE)
    if paired and _is_only_picked(tasks, machine, members):
        return
    if len(members) > (1 if before is None else 2):
        presence = (tasks.presence[t] if machine == NO_MACHINE else tasks.on[t][machine] for t, _ in members)
        rows = [tasks.row(task, length, here) for (task, length), here in zip(members, presence, strict=True)]
        activities = activities_of(rows)
        post_disjunctive(tasks.store, activities, rules, before)
        tasks.disjunctions.append(activities)
