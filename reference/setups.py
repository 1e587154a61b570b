"""Setups, as a circuit through the tasks of each machine."""

from functools import partial
from itertools import permutations, product

from ortools.sat.python.cp_model import ArcT

from dueline.instances.constraints.setups import Setups
from dueline.instances.model import Model
from dueline.reference.kinds import CONSTRAINTS, ROOM, Room
from dueline.reference.variables import CpSatModel, Placement, SetupStep


@CONSTRAINTS.enter(Setups)
def add(cp: CpSatModel, setups: Setups) -> None:
    for machine in setups.times:
        if has_setups(cp.problem, machine) and (places := cp.turns_on(machine)):
            add_circuit(cp, places, cp.problem.machines[machine].no_idle)


@ROOM.enter(Setups)
def room(model: Model, setups: Setups) -> Room:
    times = [(before, time) for table in setups.times.values() for (before, _), time in table.items()]
    initial = tuple(time for before, time in times if before is None)
    return Room(dates=initial, for_each_task=max((time for _, time in times), default=0))


def has_setups(model: Model, machine: int) -> bool:
    return any(model.setups.get(machine, {}).values())


def add_circuit(cp: CpSatModel, places: list[Placement], no_idle: bool) -> None:
    """A circuit through the tasks of one machine and a depot, node 0. An arc makes two tasks neighbours."""
    model, setup = cp.model, partial(_setup, cp.problem, places[0].machine)
    nodes = list(enumerate(places, 1))
    arcs: list[ArcT] = []
    for node, place in nodes:
        first = model.new_bool_var("")
        arcs += [(0, node, first), (node, 0, model.new_bool_var(""))]
        arcs += [(node, node, ~here) for here in place.when]
        if initial := setup(None, place.task):
            model.add(cp.starts[place.task] >= initial).only_enforce_if(first)
            cp.steps[place.machine].append(SetupStep(first, None, place.task, initial))
    if all(place.when for place in places):
        unused = model.new_bool_var("")
        arcs.append((0, 0, unused))
        model.add_bool_and([~place.when[0] for place in places]).only_enforce_if(unused)
    for (tail, before), (head, after) in permutations(nodes, 2):
        cp.poll()
        follows = model.new_bool_var("")
        arcs.append((tail, head, follows))
        time = setup(before.task, after.task)
        cp.steps[after.machine].append(SetupStep(follows, before.task, after.task, time))
        start, ready = cp.starts[after.task], cp.ends[before.task] + time
        model.add(start == ready if no_idle else start >= ready).only_enforce_if(follows)
    model.add_circuit(arcs)


def _setup(problem: Model, machine: int, before: int | None, after: int) -> int:
    """An entry for a task overrides one for its family, and the earlier task's side decides first."""

    def names(task: int) -> list[int | str]:
        return [task, problem.families[task]] if task in problem.families else [task]

    table = problem.setups.get(machine, {})
    keys = product([None] if before is None else names(before), names(after))
    return next((table[key] for key in keys if key in table), 0)
