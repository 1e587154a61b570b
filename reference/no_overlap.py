"""A no-overlap group, as CP-SAT's constraint of that name."""

from dueline.instances.constraints.no_overlap import NoOverlap
from dueline.reference.kinds import CONSTRAINTS
from dueline.reference.variables import CpSatModel


@CONSTRAINTS.enter(NoOverlap)
def add(cp: CpSatModel, group: NoOverlap) -> None:
    cp.keep_apart([cp.intervals[task] for task in group.tasks])
