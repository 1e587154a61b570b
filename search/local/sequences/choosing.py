"""Which timer suits a model, and which of its tasks move as one."""

from collections import Counter, defaultdict
from itertools import chain, pairwise

from librt.random import Random

from dueline.engine.graphs import order_along
from dueline.instances.constraints.blocking import Blocking
from dueline.instances.constraints.precedence import Link
from dueline.instances.constraints.same_order import SameOrder
from dueline.instances.entities import NO_JOB, NO_MACHINE, Mode
from dueline.instances.features import Feature, features_of
from dueline.instances.model import Model
from dueline.instances.objectives.changeovers import SetupTime
from dueline.search.local.lists.builder import Builder
from dueline.search.local.lists.plant import PlantArrays
from dueline.search.local.sequences.layout import Layout
from dueline.search.local.sequences.orders import Sequences
from dueline.search.local.sequences.rebuilding import RebuildingTimer
from dueline.search.local.sequences.shifting import ShiftingTimer, has_ties
from dueline.search.local.sequences.timer import Timer
from dueline.search.local.sequences.waiting import WaitingTimer
from dueline.search.run import Run

_INCREMENTAL = frozenset(
    {
        *(Feature.SEVERAL_MACHINES, Feature.FREE_TASKS, Feature.ALTERNATIVES, Feature.OPTIONAL_TASKS),
        *(Feature.RELEASES, Feature.DEADLINES, Feature.PINS, Feature.ZERO_DURATIONS, Feature.DATE_LIMITS),
        *(Feature.UNDATED_TASKS, Feature.WEIGHTS, Feature.JOB_COSTS, Feature.SEVERAL_OBJECTIVES),
        *(Feature.PRECEDENCES, Feature.LAGS, Feature.TIME_LINKS, Feature.BLOCKING, Feature.SAME_ORDER),
        *(Feature.DISJUNCTIVE_SETS, Feature.RESOURCES, Feature.RELEASED_IN_PAUSES, Feature.MODES),
        *(Feature.SETUPS, Feature.WORKING_SETUPS, Feature.BREAKS, Feature.CALENDARS),
    }
)
_MOST_UNITS = 64  # of all resources; each is a lane
_MOST_UNITS_A_TASK = 4  # on average

Blocks = list[list[int]]


class Timers:
    """Makes timers for one run. They share what they read of the model."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.plant = PlantArrays(run)
        blocks = _blocks(self.plant)
        self.is_incremental = _can_shift(self.plant, blocks)
        run.limits.check()
        self.layout = Layout(self.plant, blocks, self.is_incremental)
        run.limits.check()

    def new(self, random: Random, may_wait: bool = True) -> Timer:
        run, sequences = self.run, Sequences(self.layout)
        if not self.is_incremental:
            builder = Builder(run)
            if SetupTime() in run.terms:
                builder.placer.lanes.keep_order()
            return RebuildingTimer(sequences, random, builder)
        if may_wait and not all(term.regular for term in run.terms):
            return WaitingTimer(sequences, random, run.terms)
        return ShiftingTimer(sequences, random)


def _blocks(plant: PlantArrays) -> Blocks:
    """The jobs, each in an order that it can be placed in, if each is tied together and none to another."""
    if not plant.has_maximum_lags:
        return []
    pairs, block = _arcs(plant), list(plant.block)
    order = order_along(plant.size, pairs)
    if len(order) < plant.size or any(block[before] != block[after] for before, after in pairs):
        return []
    members: defaultdict[int, list[int]] = defaultdict(list)
    for task in order:
        members[block[task]].append(task)
    return list(members.values()) if len(members) > 1 else []


def _can_shift(plant: PlantArrays, blocks: Blocks) -> bool:
    """Whether sequences that follow the precedences, each task as early as it can go, break only dates."""
    model = plant.model
    if not features_of(model) <= _INCREMENTAL or len(plant.uses.item) or any(plant.is_store):
        return False
    if not _follows_every_precedence(plant):
        return False
    if any(model.durations[record.task] == 0 for record in model.constraints.of(Blocking)):
        return False  # it would hold no unit of a resource, and meet no break, however long it stayed
    if plant.has_maximum_lags and not (blocks and _can_time_blocks(model, blocks)):
        return False
    if model.constraints.of(SameOrder) and not blocks:
        return False
    rivals = list(chain.from_iterable(model.choices))
    if len(set(rivals)) < len(rivals) or not model.optional.issuperset(rivals) or not all(model.choices):
        return False
    instants = (
        [task for task, duration in enumerate(model.durations) if duration == 0] if model.setups else []
    )
    modes = (mode for task in instants for mode in model.modes_of(task) if mode.duration == 0)
    if any(not model.setups.keys().isdisjoint((mode.machine, *mode.candidates)) for mode in modes):
        return False
    return _has_few_units(plant) and all(
        _has_distinct_needs(mode) for task in model.detailed for mode in model.modes_of(task)
    )


def _follows_every_precedence(plant: PlantArrays) -> bool:
    """Whether the list can: there is no cycle, and no negative lag has been made a tie."""
    if len(plant.successors.in_topological_order()) < plant.size:
        return False
    ordered = set(_arcs(plant)) if plant.has_maximum_lags else None
    return ordered is None or all((arc.before, arc.after) in ordered for arc in plant.model.precedences)


def _arcs(plant: PlantArrays) -> list[tuple[int, int]]:
    first, item = list(plant.successors.first), list(plant.successors.item)
    return [(task, after) for task in range(plant.size) for after in item[first[task] : first[task + 1]]]


def _has_few_units(plant: PlantArrays) -> bool:
    """A project's resources are better served by the builder, which fills gaps."""
    needs = plant.needs
    if not len(needs.item):
        return sum(plant.capacity) <= _MOST_UNITS
    if any(
        amount > plant.capacity[resource] for resource, amount in zip(needs.item, needs.value, strict=True)
    ):
        return False
    is_shop = 2 * list(plant.modes.item).count(NO_MACHINE) < len(plant.modes.item)
    return (
        is_shop and sum(plant.capacity) <= _MOST_UNITS and sum(needs.value) <= _MOST_UNITS_A_TASK * needs.size
    )


def _has_distinct_needs(mode: Mode) -> bool:
    machines = [mode.machine, *chain.from_iterable(need.machines for need in mode.needs)]
    return len(set(machines)) == len(machines) and all(n.count <= len(n.machines) for n in mode.needs)


def _can_time_blocks(model: Model, blocks: Blocks) -> bool:
    """Under one order of the jobs any will do. Ties need chains, which all flow one way through the shop."""
    if model.constraints.of(SameOrder):
        jobs = [{model.job_of[task] for task in block} for block in blocks]
        spread = Counter(chain.from_iterable(jobs))
        if any(len(own) > 1 for own in jobs) or any(n > 1 for job, n in spread.items() if job != NO_JOB):
            return False
    if not has_ties(model):
        return True
    steps = {pair for block in blocks for pair in pairwise(block)}
    blocked = {(record.task, record.until) for record in model.constraints.of(Blocking)}
    arcs = model.precedences
    if model.optional or blocked | {(arc.before, arc.after) for arc in arcs} != steps:
        return False
    if any(arc.link is not Link.END_START or arc.lag < 0 for arc in arcs):
        return False
    if len({(arc.before, arc.after) for arc in arcs}) < len(arcs):
        return False
    if any(arc.lag for arc in arcs if (arc.before, arc.after) in blocked):
        return False
    return _flows_one_way(model, blocks)


def _flows_one_way(model: Model, blocks: Blocks) -> bool:
    """Where jobs cross, one may fit into the gaps of another, and only the builder sees that."""
    if any(
        not model.setups.keys().isdisjoint(mode.candidates)
        for t in model.detailed
        for mode in model.modes_of(t)
    ):
        return False
    routes = (
        [{mode.machine for mode in model.modes_of(task)} - {NO_MACHINE} for task in block] for block in blocks
    )
    moves = {
        (one, other)
        for route in routes
        for here, there in pairwise(filter(None, route))
        for one in here
        for other in there
    }
    return len(order_along(len(model.machines), sorted(moves))) == len(model.machines)
