"""Consumables, as a knapsack row for each delivery."""

from ortools.sat.python.cp_model import LinearExpr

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
    for stock, amounts in zip(table.stocks, table.uses, strict=True):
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
