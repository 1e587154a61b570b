"""A thin door to linear and mixed-integer programming: GLOP for the first, SCIP for the second.

SCIP is the one bundled solver that honours lazy cuts; HiGHS ignores them without a word. All values are
floating point, so a caller that needs an exact answer must verify it.
"""

import contextlib
import ctypes
import functools
import math
from collections.abc import Callable, Iterable, Mapping
from datetime import timedelta
from typing import Any, NamedTuple

from ortools.math_opt.core.python import solver as native
from ortools.math_opt.python import mathopt
from ortools.util.python.solve_interrupter import SolveInterrupter

from dueline.instances.errors import InternalError
from dueline.reference.watch import Clock, run_out, watched

_Reason = mathopt.TerminationReason
_INFEASIBLE = (_Reason.INFEASIBLE, _Reason.INFEASIBLE_OR_UNBOUNDED)


class Row(NamedTuple):
    """low <= the sum of coefficient * variable <= high. `terms` maps variables to coefficients."""

    terms: Mapping[int, float]
    low: float = -math.inf
    high: float = math.inf


class Solution(NamedTuple):
    """An optimum. `values` are by variable; `duals`, by row, are given for a relaxation only."""

    objective: float
    values: list[float]
    duals: list[float]


class LinearProgram:
    """Minimises a linear cost, which must be bounded below. Variables and rows are numbered from 0.

    `limits` are a run's. They are checked every few milliseconds of a solve; whatever that raises stops the
    solver and is passed on, as is Ctrl-C.
    """

    def __init__(self, limits: Clock) -> None:
        self._limits = limits
        self._model = mathopt.Model()
        self._variables: list[mathopt.Variable] = []
        self._integers: list[mathopt.Variable] = []
        self._rows: list[mathopt.LinearConstraint] = []
        self._simplex: mathopt.IncrementalSolver | None = None

    def add_variable(
        self, low: float = 0, high: float = math.inf, *, cost: float = 0, integer: bool = False
    ) -> int:
        variable = self._model.add_variable(lb=low, ub=high)
        self._variables.append(variable)
        self._model.objective.set_linear_coefficient(variable, cost)
        if integer:
            self._integers.append(variable)
        return len(self._variables) - 1

    def add_row(self, terms: Mapping[int, float], low: float = -math.inf, high: float = math.inf) -> int:
        row = self._model.add_linear_constraint(lb=low, ub=high)
        for variable, coefficient in terms.items():
            row.set_coefficient(self._variables[variable], coefficient)
        self._rows.append(row)
        return len(self._rows) - 1

    def set_bounds(self, variable: int, low: float, high: float) -> None:
        self._variables[variable].lower_bound, self._variables[variable].upper_bound = low, high

    def set_cost(self, variable: int, cost: float) -> None:
        self._model.objective.set_linear_coefficient(self._variables[variable], cost)

    def set_row_bounds(self, row: int, low: float, high: float) -> None:
        self._rows[row].lower_bound, self._rows[row].upper_bound = low, high

    def solve_relaxation(self) -> Solution | None:
        """The optimum with no variable held to integers; None if there is no solution.

        After a change the simplex method goes on from its last basis.
        """
        self._limits.check()
        self._simplex = self._simplex or mathopt.IncrementalSolver(self._model, mathopt.SolverType.GLOP)
        interrupter = SolveInterrupter()
        parameters = mathopt.SolveParameters(presolve=mathopt.Emphasis.OFF)  # presolve discards the basis
        solve = functools.partial(self._simplex.solve, params=parameters, interrupter=interrupter)
        result, cause = watched(solve, self._limits.check, interrupter.interrupt)
        if cause is not None:
            raise cause
        return self._solution(result)

    def solve_integer(
        self,
        separate: Callable[[list[float]], Iterable[Row]] | None = None,
        *,
        on_bound: Callable[[float], None] | None = None,
        hint: Mapping[int, float] | None = None,
        seed: int = 0,
    ) -> Solution | None:
        """The optimum over the integers; None if there is no solution.

        `separate` is shown each integer point, in another thread, and returns rows that cut it off, or none
        to accept it. It is also where to keep good points in case the solve is stopped. `on_bound` gets the
        lower bound at the end, even of a solve that is stopped. `hint` holds values to start from.
        """
        self._limits.check()
        _silence_scip()
        search = _Search(self._variables, separate)
        for variable in self._integers:
            variable.integer = True
        try:
            solve = functools.partial(self._branch_and_cut, search, hint, seed)
            result, cause = watched(solve, self._limits.check, search.interrupt)
        finally:
            for variable in self._integers:
                variable.integer = False
        bound = result.termination.objective_bounds.dual_bound
        if on_bound is not None and search.error is None and math.isfinite(bound):
            on_bound(bound)
        cause = cause or search.error
        if cause is not None:
            raise cause
        if result.termination.limit is mathopt.Limit.TIME:
            run_out(self._limits)
        return self._solution(result)

    def _branch_and_cut(
        self, search: "_Search", hint: Mapping[int, float] | None, seed: int
    ) -> mathopt.SolveResult:
        seconds = self._limits.remaining()  # for the phases in which SCIP makes no callback
        parameters = mathopt.SolveParameters(
            time_limit=None if seconds is None else timedelta(seconds=seconds),
            random_seed=seed % 2**30,
            relative_gap_tolerance=0,
        )
        start = {self._variables[variable]: value for variable, value in (hint or {}).items()}
        hints = [mathopt.SolutionHint(variable_values=start)] if start else []
        return mathopt.solve(
            self._model,
            mathopt.SolverType.GSCIP,
            params=parameters,
            model_params=mathopt.ModelSolveParameters(solution_hints=hints),
            callback_reg=search.registration(),
            cb=search.visit,
        )

    def _solution(self, result: mathopt.SolveResult) -> Solution | None:
        if result.termination.reason in _INFEASIBLE:
            return None
        if result.termination.reason is not _Reason.OPTIMAL:
            raise InternalError(f"the linear program ended as {result.termination.reason.name.lower()}")
        duals = result.dual_values(self._rows) if result.has_dual_feasible_solution() else []
        return Solution(result.objective_value(), result.variable_values(self._variables), duals)


class _Search:
    """SCIP's callback. It also carries the request to stop, since SCIP misses OR-Tools' interrupter."""

    def __init__(
        self, variables: list[mathopt.Variable], separate: Callable[[list[float]], Iterable[Row]] | None
    ) -> None:
        self.variables, self.separate = variables, separate
        self.stopping = False
        self.error: BaseException | None = None

    def interrupt(self) -> None:
        self.stopping = True

    def registration(self) -> mathopt.CallbackRegistration:
        nothing: Any = mathopt.VariableFilter(filtered_items=())
        return mathopt.CallbackRegistration(
            events={mathopt.Event.MIP_NODE, mathopt.Event.MIP_SOLUTION},
            mip_node_filter=nothing,
            add_lazy_constraints=self.separate is not None,
        )

    def visit(self, data: mathopt.CallbackData) -> mathopt.CallbackResult:
        result = mathopt.CallbackResult()
        if (
            self.separate
            and self.error is None
            and data.solution
            and data.event is mathopt.Event.MIP_SOLUTION
        ):
            try:
                for terms, low, high in self.separate([data.solution[v] for v in self.variables]):
                    row = {self.variables[variable]: value for variable, value in terms.items()}
                    result.generated_constraints.append(mathopt.GeneratedConstraint(row, low, high, True))
            except BaseException as error:  # it must not unwind through the solver's C frames
                self.error = error
        result.terminate = self.stopping or self.error is not None
        return result


@functools.cache
def _silence_scip() -> None:
    """OR-Tools 9.15 makes SCIP print two harmless errors whenever there is a callback.

    Real errors still come back as exceptions. Where the symbol cannot be reached, the two lines stay.
    """
    with contextlib.suppress(OSError, AttributeError):
        ctypes.CDLL(native.__file__).SCIPmessageSetErrorPrinting(None, None)
