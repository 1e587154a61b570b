"""Stages, by a time between each two that lies after the one and before the other."""

from itertools import pairwise

from dueline.instances.constraints.stages import Stages
from dueline.reference.kinds import CONSTRAINTS
from dueline.reference.variables import CpSatModel


@CONSTRAINTS.enter(Stages)
def add(cp: CpSatModel, record: Stages) -> None:
    borders = [cp.model.new_int_var(cp.origin, cp.horizon, "") for _ in range(len(record.stages) + 1)]
    for stage, (opens, closes) in zip(record.stages, pairwise(borders), strict=True):
        cp.model.add(opens <= closes)
        for task in stage:
            cp.model.add(cp.starts[task] >= opens).only_enforce_if(cp.when(task))
            cp.model.add(cp.ends[task] <= closes).only_enforce_if(cp.when(task))
