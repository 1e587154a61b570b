"""The makespan and the maximum lateness, as CP-SAT variables."""

from ortools.sat.python.cp_model import LinearExpr

from dueline.instances.objectives.maxima import Makespan, MaxLateness
from dueline.reference.counted import Counted, largest, with_due_dates, without_followed_tasks
from dueline.reference.kinds import TERMS
from dueline.reference.variables import CpSatModel


@TERMS.enter(Makespan)
def makespan(cp: CpSatModel) -> LinearExpr:
    return _maximum(cp, [Counted(tuple(range(cp.problem.size)))] if cp.problem.size else [])


@TERMS.enter(MaxLateness)
def max_lateness(cp: CpSatModel) -> LinearExpr:
    return _maximum(cp, with_due_dates(cp.problem))


def _maximum(cp: CpSatModel, found: list[Counted]) -> LinearExpr:
    dated = [(task, counted.due) for counted in without_followed_tasks(cp, found) for task in counted.tasks]
    sure = [cp.problem.releases[task] - due for task, due in dated if not cp.when(task)]
    low = max(sure, default=0)
    return largest(cp, dated, low, max([low, *(cp.horizon - due for _, due in dated)]))
