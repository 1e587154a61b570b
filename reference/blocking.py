"""Blocking, as an equation that holds if both tasks run."""

from dueline.instances.constraints.blocking import Blocking
from dueline.reference.kinds import CONSTRAINTS
from dueline.reference.variables import CpSatModel


@CONSTRAINTS.enter(Blocking)
def add(cp: CpSatModel, blocking: Blocking) -> None:
    both = cp.when(blocking.task, blocking.until)
    cp.model.add(cp.ends[blocking.task] == cp.starts[blocking.until]).only_enforce_if(both)
