"""A linear objective, as it stands."""

from ortools.sat.python.cp_model import LinearExpr

from dueline.instances.model import Model
from dueline.instances.objectives.linear_cost import LinearCost
from dueline.reference.expressions import Summands, linear_sum, room_to_keep_down
from dueline.reference.kinds import ROOM, TERMS, Room
from dueline.reference.variables import CpSatModel


@TERMS.enter(LinearCost)
def cost(cp: CpSatModel, products: Summands, constant: int, text: str) -> LinearExpr:
    return linear_sum(cp, products) + constant


@ROOM.enter(LinearCost)
def room(model: Model, term: LinearCost) -> Room:
    return room_to_keep_down(model, term.products, None)
