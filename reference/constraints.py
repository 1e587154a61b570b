"""Every constraint of a model, stated to CP-SAT. The meaning is the checker's."""

from collections.abc import Sequence
from functools import partial
from itertools import permutations, product

from ortools.sat.python.cp_model import ArcT, IntVar, LinearExpr

from dueline.instances.entities import Link
from dueline.instances.errors import DuelineError, RuleError
from dueline.instances.model import Model
from dueline.reference.calendars import WorkingWindows
from dueline.reference.variables import CpSatModel, Placement


def add_constraints(cp: CpSatModel) -> None:
    _add_windows(cp)
    _add_precedences(cp)
    _add_machines(cp)
    for group in cp.problem.no_overlaps:
        cp.model.add_no_overlap([cp.intervals[task] for task in group])
    for group in cp.problem.choices:
        cp.model.add_exactly_one([cp.present(cp.problem.names[task]) for task in group])
    _add_resources(cp)
    _add_consumables(cp)
    _add_rules(cp)


def _add_windows(cp: CpSatModel) -> None:
    for task, deadline in enumerate(cp.problem.deadlines):
        if deadline is not None:
            cp.poll()
            cp.model.add(cp.ends[task] <= deadline).only_enforce_if(cp.when(task))
    for task, start in cp.problem.pins.items():
        cp.model.add(cp.starts[task] == start).only_enforce_if(cp.when(task))


def _add_precedences(cp: CpSatModel) -> None:
    points: dict[Link, tuple[Sequence[LinearExpr], Sequence[LinearExpr]]] = {
        Link.END_START: (cp.ends, cp.starts),
        Link.START_START: (cp.starts, cp.starts),
        Link.END_END: (cp.ends, cp.ends),
        Link.START_END: (cp.starts, cp.ends),
    }
    for arc in cp.problem.precedences:
        cp.poll()
        sources, targets = points[arc.link]
        first, second = sources[arc.before], targets[arc.after]
        both = cp.when(arc.before, arc.after)
        cp.model.add(second >= first + arc.lag).only_enforce_if(both)
        if arc.max_lag is not None:
            cp.model.add(second <= first + arc.max_lag).only_enforce_if(both)


def _add_machines(cp: CpSatModel) -> None:
    problem = cp.problem
    hosted: dict[int, list[Placement]] = {}
    for placements in cp.placements:
        for place in placements:
            hosted.setdefault(place.machine, []).append(place)
    for machine in problem.machines:
        cp.poll()
        everything = hosted.get(machine.index, [])
        cp.model.add_no_overlap([place.interval for place in everything])
        # A task of length 0 ignores breaks, and is no one's neighbour.
        lasting = [place for place in everything if place.duration]
        if not lasting:
            continue
        if problem.breaks.get(machine.index):
            WorkingWindows(cp, machine).add(lasting)
        pausing = any(cp.pauses(place.task, place.machine, place.duration) for place in lasting)
        if any(problem.setups.get(machine.index, {}).values()) or (machine.no_idle and pausing):
            _add_sequence(cp, lasting, machine.no_idle)
        elif machine.no_idle:
            _add_block(cp, lasting)


def _add_sequence(cp: CpSatModel, places: list[Placement], no_idle: bool) -> None:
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
    if all(place.when for place in places):
        unused = model.new_bool_var("")
        arcs.append((0, 0, unused))
        model.add_bool_and([~place.when[0] for place in places]).only_enforce_if(unused)
    for (tail, before), (head, after) in permutations(nodes, 2):
        cp.poll()
        follows = model.new_bool_var("")
        arcs.append((tail, head, follows))
        start, ready = cp.starts[after.task], cp.ends[before.task] + setup(before.task, after.task)
        model.add(start == ready if no_idle else start >= ready).only_enforce_if(follows)
    model.add_circuit(arcs)


def _setup(problem: Model, machine: int, before: int | None, after: int) -> int:
    """An entry for a task overrides one for its family, and the earlier task's side decides first."""

    def names(task: int) -> list[int | str]:
        return [task, problem.families[task]] if task in problem.families else [task]

    table = problem.setups.get(machine, {})
    keys = product([None] if before is None else names(before), names(after))
    return next((table[key] for key in keys if key in table), 0)


def _add_block(cp: CpSatModel, places: list[Placement]) -> None:
    """No idling, without a circuit: the tasks lie within a block just as long as they are together."""
    opens, closes = (cp.model.new_int_var(cp.origin, cp.horizon, "") for _ in range(2))
    load = LinearExpr.sum(
        [place.duration * place.when[0] if place.when else place.duration for place in places]
    )
    cp.model.add(closes == opens + load)
    for place in places:
        cp.poll()
        cp.model.add(cp.starts[place.task] >= opens).only_enforce_if(place.when)
        cp.model.add(cp.ends[place.task] <= closes).only_enforce_if(place.when)


def _add_resources(cp: CpSatModel) -> None:
    for resource, demands in zip(cp.problem.resources, cp.problem.demands, strict=True):
        cp.poll()
        # A task of length 0 uses nothing, so it is left out rather than left to CP-SAT.
        uses = [
            (cp.intervals[task], amount) for task, amount in demands.items() if cp.problem.durations[task]
        ]
        for task, amount in demands.items():
            if not cp.problem.durations[task]:
                uses += [(place.interval, amount) for place in cp.placements[task] if place.duration]
        cp.model.add_cumulative([use[0] for use in uses], [use[1] for use in uses], resource.capacity)


def _add_consumables(cp: CpSatModel) -> None:
    """The tasks that start before a delivery must make do with the earlier ones."""
    for stock, amounts in zip(cp.problem.consumables, cp.problem.consumption, strict=True):
        delivered, needed = 0, sum(amounts.values())
        for time, amount in stock.deliveries:
            if delivered < needed:
                early = [_starts_before(cp, task, time) for task in amounts]
                cp.model.add(LinearExpr.weighted_sum(early, list(amounts.values())) <= delivered)
            delivered += amount
        running = [cp.present(cp.problem.names[task]) for task in amounts]
        cp.model.add(LinearExpr.weighted_sum(running, list(amounts.values())) <= delivered)


def _starts_before(cp: CpSatModel, task: int, time: int) -> LinearExpr:
    cp.poll()
    early = cp.model.new_bool_var("")
    cp.model.add(cp.starts[task] >= time).only_enforce_if([~early, *cp.when(task)])
    cp.model.add(cp.starts[task] < time).only_enforce_if(early)
    return early


def _add_rules(cp: CpSatModel) -> None:
    for rule in cp.problem.propagators:
        cp.poll()
        first = len(cp.model.proto.constraints)
        try:
            rule.to_cp_sat(cp)  # type: ignore[attr-defined]
        except Exception as error:
            cause = error if isinstance(error, DuelineError) else repr(error)
            raise RuleError(f"rule {rule.name} failed in to_cp_sat: {cause}") from error
        if not getattr(rule, "handles_optional", False):
            _make_conditional(cp, first, cp.when(*map(cp.problem.index_of, rule.tasks)))


def _make_conditional(cp: CpSatModel, first: int, when: list[IntVar]) -> None:
    """The constraints from `first` on hold only if all of `when` are true."""
    constraints = cp.model.proto.constraints
    for index in range(first, len(constraints)) if when else ():
        if not constraints[index].has_interval():
            constraints[index].enforcement_literal.extend([literal.index for literal in when])
