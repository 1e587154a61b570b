"""A machine's sequence spelt out in Booleans, for the cases in which a model's own has another meaning."""

from collections.abc import Mapping
from itertools import permutations

from dueline.instances.linear.expressions import Boolean
from dueline.pyjobshop_bridge.transcript import Transcript

Arcs = dict[tuple[int, int], Boolean]
"""Whether the second task comes directly after the first. A task follows itself if it is elsewhere."""


def instant_tasks(work: Transcript, machine: int) -> set[int]:
    """Those that may hold the machine for no time."""
    modes = (work.data.modes[mode] for mode in work.data.resource2modes(machine))
    return {mode.task for mode in modes if not mode.duration}


def add_circuit(work: Transcript, machine: int, setups: Mapping[tuple[int, int], int]) -> Arcs:
    """One path through the tasks that hold the machine, with their setups and any ban on idling."""
    model, tasks = work.model, work.users(machine)
    arcs = {(i, j): model.add_boolean(f"task {i} then {j} on {machine}") for i, j in permutations(tasks, 2)}
    leads = {task: model.add_boolean(f"task {task} first on {machine}") for task in tasks}
    work.require(sum(leads.values()) <= 1)
    for task in tasks:
        others, is_here = [other for other in tasks if other != task], work.holds(task, machine)
        model.add(sum(arcs[other, task] for other in others) + leads[task] == is_here)
        model.add(is_here >= sum(arcs[task, other] for other in others))
    for (before, after), arc in arcs.items():
        gap, setup = (
            model.start(work.tasks[after]) - model.end(work.tasks[before]),
            setups.get((before, after), 0),
        )
        model.add(gap == setup if work.data.resources[machine].no_idle else gap >= setup, only_if=arc)
        if setup:
            work.setup_costs.append(setup * arc)
    _forbid_cycles(work, machine, arcs)
    return arcs | {(task, task): ~work.holds(task, machine) for task in tasks}


def _forbid_cycles(work: Transcript, machine: int, arcs: Arcs) -> None:
    """Time rules out any cycle but one of tasks of length 0."""
    tasks = sorted(instant_tasks(work, machine))
    if len(tasks) > 1:
        ranks = {
            task: work.model.add_integer(f"rank of task {task} on {machine}", 1, len(tasks)) for task in tasks
        }
        for before, after in permutations(tasks, 2):
            work.model.add(ranks[before] < ranks[after], only_if=arcs[before, after])
