"""One problem, solved by PyJobShop's OR-Tools solver and by way of `from_pyjobshop`."""

from dataclasses import replace

import pyjobshop
from pyjobshop import SolveStatus
from pyjobshop.solvers.ortools import CPModel

import dueline

_SETTLED = (SolveStatus.OPTIMAL, SolveStatus.INFEASIBLE)
SAME_VALUE, BOTH_INFEASIBLE, UNSETTLED = "the same optimum", "both infeasible", "one side ran out of time"


class Mismatch(Exception):
    """The two cannot both be right."""


def compare(data: pyjobshop.ProblemData, seconds: float | None = None, **options: object) -> str:
    """What came of it, or a `Mismatch`. Even a side that runs out of time must not contradict the other."""
    theirs = _rounded(pyjobshop.solve(data, time_limit=seconds or float("inf"), num_workers=1))
    ours = dueline.solve_pyjobshop(data, time_limit=seconds, **options)
    for one, other in ((ours, theirs), (theirs, ours)):
        if other.objective < (float("inf") if one.status is SolveStatus.INFEASIBLE else one.lower_bound):
            raise Mismatch(f"Dueline says {_verdict(ours)}, and PyJobShop {_verdict(theirs)}")
    if ours.best.tasks:
        value = value_in_its_own_model(data, ours.best)
        if value > ours.objective or (value < ours.objective and ours.status is SolveStatus.OPTIMAL):
            raise Mismatch(f"the solution is worth {value} to PyJobShop, but Dueline says {_verdict(ours)}")
    if ours.status not in _SETTLED or theirs.status not in _SETTLED:
        return UNSETTLED
    return SAME_VALUE if ours.status is SolveStatus.OPTIMAL else BOTH_INFEASIBLE


def _rounded(result: pyjobshop.Result) -> pyjobshop.Result:
    """CP-SAT scales its objective, and may report 2 as 1.9999999999999996."""
    return replace(result, objective=round(result.objective, 6), lower_bound=round(result.lower_bound, 6))


def _verdict(result: pyjobshop.Result) -> str:
    return f"{result.status.value} {result.objective} (bound {result.lower_bound})"


def value_in_its_own_model(data: pyjobshop.ProblemData, solution: pyjobshop.Solution) -> float:
    """The objective of PyJobShop's CP model with all that the solution says fixed; infinite if it objects."""
    stated = CPModel(data)
    model, variables = stated.model, stated.variables
    for at, (task, own) in enumerate(zip(solution.tasks, variables.task_vars, strict=True)):
        model.add(own.present == task.present)
        if task.present:
            mode = data.modes[task.mode]
            model.add(mode.task == at and mode.resources == task.resources)
            model.add(variables.mode_vars[task.mode] == 1)
            for field in ("start", "end", "idle", "breaks", "processing"):
                model.add(getattr(own, field) == getattr(task, field))
    return _rounded(stated.solve(num_workers=1)).objective
