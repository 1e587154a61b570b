"""Consumables, as a knapsack row for each delivery."""

from ortools.sat.python.cp_model import IntVar, LinearExpr

from dueline.instances.constraints.consumables import Consumables
from dueline.instances.model import Model
from dueline.reference.kinds import CONSTRAINTS, ROOM, Room
from dueline.reference.variables import CpSatModel


@ROOM.enter(Consumables)
def room(model: Model, table: Consumables) -> Room:
    return Room(dates=tuple(time for stock in table.stocks for time, _ in stock.deliveries))


@CONSTRAINTS.enter(Consumables)
def add(cp: CpSatModel, table: Consumables) -> None:
    """The tasks that start before a delivery must make do with the earlier ones."""
    for stock, own in zip(table.stocks, table.uses, strict=True):
        uses = _uses(cp, stock.index, own)
        amounts = [amount for _, _, amount in uses]
        delivered, needed = 0, sum(amounts)
        for time, amount in stock.deliveries:
            if delivered < needed:
                early = [_starts_before(cp, task, runs, time) for task, runs, _ in uses]
                cp.model.add(LinearExpr.weighted_sum(early, amounts) <= delivered)
            delivered += amount
        cp.model.add(LinearExpr.weighted_sum([runs for _, runs, _ in uses], amounts) <= delivered)


def _uses(cp: CpSatModel, stock: int, own: dict[int, int]) -> list[tuple[int, IntVar, int]]:
    """(task, literal, the amount that it uses if that is true)"""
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
