"""The makespan and the maximum lateness, as CP-SAT variables."""

from ortools.sat.python.cp_model import LinearExpr

from dueline.instances.objectives.maxima import Makespan, MaxLateness, MaxTardiness
from dueline.reference.counted import Counted, largest, with_due_dates, without_followed_tasks
from dueline.reference.kinds import TERMS
from dueline.reference.variables import CpSatModel


@TERMS.enter(Makespan)
def makespan(cp: CpSatModel) -> LinearExpr:
    return _maximum(cp, [Counted(tuple(range(cp.problem.size)))] if cp.problem.size else [])


@TERMS.enter(MaxLateness)
def max_lateness(cp: CpSatModel) -> LinearExpr:
    return _maximum(cp, with_due_dates(cp.problem))


@TERMS.enter(MaxTardiness)
def max_tardiness(cp: CpSatModel) -> LinearExpr:
    found = with_due_dates(cp.problem)
    most = cp.model.new_int_var(0, max([0, *(one.weight * (cp.horizon - one.due) for one in found)]), "")
    for counted in found:
        for task in counted.tasks:
            cp.model.add(most >= counted.weight * (cp.ends[task] - counted.due)).only_enforce_if(
                cp.when(task)
            )
    return most


def _maximum(cp: CpSatModel, found: list[Counted]) -> LinearExpr:
    dated = [(task, counted.due) for counted in without_followed_tasks(cp, found) for task in counted.tasks]
    sure = [cp.problem.releases[task] - due for task, due in dated if not cp.when(task)]
    low = max(sure, default=0)
    return largest(cp, dated, low, max([low, *(cp.horizon - due for _, due in dated)]))
