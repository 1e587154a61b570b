"""The cost of the modes, as a CP-SAT expression."""

from ortools.sat.python.cp_model import LinearExpr

from dueline.instances.objectives.mode_costs import ModeCost
from dueline.reference.kinds import TERMS
from dueline.reference.variables import CpSatModel


@TERMS.enter(ModeCost)
def mode_cost(cp: CpSatModel) -> LinearExpr:
    priced = (place for places in cp.placements for place in places if place.mode.cost)
    return LinearExpr.sum([place.mode.cost * cp.in_any([place]) for place in priced])
