"""Consumables: a knapsack row for each delivery, or a reservoir if tasks produce one or it has a ceiling."""

from ortools.sat.python.cp_model import IntVar, LinearExpr, LinearExprT

from dueline.instances.constraints.consumables import Consumables
from dueline.instances.entities import Consumable
from dueline.instances.model import Model
from dueline.reference.kinds import CONSTRAINTS, ROOM, Room
from dueline.reference.variables import CpSatModel

Flows = list[tuple[int, IntVar, int]]
"""(task, literal, the amount that it uses or produces if that is true)"""


@ROOM.enter(Consumables)
def room(model: Model, table: Consumables) -> Room:
    return Room(dates=tuple(time for stock in table.stocks for time, _ in stock.deliveries))


@CONSTRAINTS.enter(Consumables)
def add(cp: CpSatModel, table: Consumables) -> None:
    """The tasks that start before a delivery must make do with the earlier ones."""
    for stock, own in zip(table.stocks, table.uses, strict=True):
        uses = _uses(cp, stock.index, own)
        if (made := _products(cp, stock.index)) or stock.ceiling is not None:
            _add_store(cp, stock, uses, made)
            continue
        amounts = [amount for _, _, amount in uses]
        delivered, needed = 0, sum(amounts)
        for time, amount in stock.deliveries:
            if delivered < needed:
                early = [_starts_before(cp, task, runs, time) for task, runs, _ in uses]
                cp.model.add(LinearExpr.weighted_sum(early, amounts) <= delivered)
            delivered += amount
        cp.model.add(LinearExpr.weighted_sum([runs for _, runs, _ in uses], amounts) <= delivered)


def _add_store(cp: CpSatModel, stock: Consumable, uses: Flows, made: Flows) -> None:
    """CP-SAT too judges the level after all the changes at one time."""
    changes: list[tuple[LinearExprT, int, IntVar]] = [
        *((time, amount, cp.model.new_constant(1)) for time, amount in stock.deliveries),
        *((cp.starts[task], -amount, runs) for task, runs, amount in uses),
        *((cp.ends[task], amount, runs) for task, runs, amount in made),
    ]
    if changes:
        times, amounts, actives = zip(*changes, strict=True)
        ceiling = sum(amount for amount in amounts if amount > 0) if stock.ceiling is None else stock.ceiling
        cp.model.add_reservoir_constraint_with_active(times, amounts, actives, 0, ceiling)


def _products(cp: CpSatModel, stock: int) -> Flows:
    places = (place for task in sorted(cp.problem.detailed) for place in cp.placements[task])
    return [(p.task, cp.in_any([p]), n) for p in places for made, n in p.mode.produces if made == stock]


def _uses(cp: CpSatModel, stock: int, own: dict[int, int]) -> Flows:
    uses = [(task, cp.present(cp.problem.names[task]), amount) for task, amount in own.items()]
    for task in sorted(cp.problem.detailed):
        for place in cp.placements[task]:
            uses += [(task, cp.in_any([place]), n) for used, n in place.mode.consumes if used == stock]
    return uses


def _starts_before(cp: CpSatModel, task: int, runs: IntVar, time: int) -> LinearExpr:
    cp.poll()
    early = cp.model.new_bool_var("")
    cp.model.add(cp.starts[task] >= time).only_enforce_if([~early, runs])
    cp.model.add(cp.starts[task] < time).only_enforce_if(early)
    return early
