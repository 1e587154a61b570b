"""The total setup time: that of the arcs which the machines' circuits take."""

from ortools.sat.python.cp_model import LinearExpr

from dueline.instances.objectives.changeovers import SetupTime
from dueline.reference.kinds import TERMS
from dueline.reference.variables import CpSatModel


@TERMS.enter(SetupTime)
def setup_time(cp: CpSatModel) -> LinearExpr:
    return LinearExpr.sum([step.time * step.taken for own in cp.steps.values() for step in own if step.time])
