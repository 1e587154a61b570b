"""An implication, as an inequality between literals."""

from ortools.sat.python.cp_model import IntVar

from dueline.instances.constraints.implication import Implication, WayToRun
from dueline.reference.kinds import CONSTRAINTS
from dueline.reference.variables import CpSatModel


@CONSTRAINTS.enter(Implication)
def add(cp: CpSatModel, record: Implication) -> None:
    cp.model.add(_literal(cp, record.premise) <= sum(_literal(cp, way) for way in record.consequences))


def _literal(cp: CpSatModel, way: WayToRun) -> IntVar:
    if way.machine is not None:
        return cp.runs_on(cp.problem.names[way.task], cp.problem.machines[way.machine])
    return cp.in_any([place for place in cp.placements[way.task] if way.mode in (None, place.mode.name)])
