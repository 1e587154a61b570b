"""A thin door to linear and mixed-integer programming: GLOP for the first, SCIP for the second.

Both work in floating point, and have been seen to call a wrong answer optimal. So no status, objective or
bound of theirs passes this door. What does is a guess, which the caller must check, or a bound that was
worked out here from the program's own numbers, without rounding.

SCIP is the one bundled solver that honours lazy cuts; HiGHS ignores them without a word.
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

from dueline.reference.certificates import PRICE_BITS, Bound, Certificate, Row, whole_prices
from dueline.reference.watch import Clock, run_out, watched

__all__ = ["Guess", "LinearProgram", "Relaxation", "Row"]

Guess = list[float] | None
"""Values by variable, which may be neither optimal nor feasible. None says nothing about the program."""

_COST_BITS = 22  # larger costs are scaled down for the solvers
_BITS_PER_REFINEMENT = 10
_GUARD_BITS = 10
_MOST_CORRECTION = 1 << _COST_BITS


class Relaxation(NamedTuple):
    """No point costs less than `bound`, which is exact. It is infinity if there is proved to be no point."""

    bound: Bound
    guess: Guess


class LinearProgram:
    """Minimises a linear cost, which must be bounded below. Variables and rows are numbered from 0.

    `limits` are a run's. They are checked every few milliseconds of a solve; whatever that raises stops the
    solver and is passed on once it has stopped, as is Ctrl-C.
    """

    def __init__(self, limits: Clock) -> None:
        self._limits = limits
        self._costs: list[int] = []
        self._bounds: list[tuple[float, float]] = []
        self._rows: list[Row] = []
        self._model = mathopt.Model()
        self._variables: list[mathopt.Variable] = []
        self._integers: list[mathopt.Variable] = []
        self._constraints: list[mathopt.LinearConstraint] = []
        self._simplex: mathopt.IncrementalSolver | None = None
        self._elastic: LinearProgram | None = None
        self._cost_shift: int | None = None  # the solvers see the costs over 2**shift

    def add_variable(
        self, low: float = 0, high: float = math.inf, *, cost: int = 0, integer: bool = False
    ) -> int:
        variable = self._model.add_variable(lb=low, ub=high)
        self._variables.append(variable)
        self._bounds.append((low, high))
        self._costs.append(cost)
        self._cost_shift = self._elastic = None
        if integer:
            self._integers.append(variable)
        return len(self._variables) - 1

    def add_row(self, terms: Mapping[int, float], low: float = -math.inf, high: float = math.inf) -> None:
        constraint = self._model.add_linear_constraint(lb=low, ub=high)
        for variable, coefficient in terms.items():
            constraint.set_coefficient(self._variables[variable], coefficient)
        self._constraints.append(constraint)
        self._rows.append(Row(dict(terms), low, high))

    def set_bounds(self, variable: int, low: float, high: float) -> None:
        if self._bounds[variable] != (low, high):
            self._bounds[variable] = low, high
            self._variables[variable].lower_bound, self._variables[variable].upper_bound = low, high

    def guess_relaxation(self) -> Guess:
        """A point near the optimum with no variable held to integers.

        After a change the simplex method goes on from its last basis.
        """
        return self._guess(self._solve_relaxation(mathopt.LPAlgorithm.PRIMAL_SIMPLEX))

    def bound_relaxation(self, aim: int | None = None) -> Relaxation:
        """The same, with the bound that the solver's duals prove. Unbounded variables can make that -inf.

        A bound that rounding may have kept from passing `aim` is refined, however large the costs are.
        """
        result = self._solve_relaxation(mathopt.LPAlgorithm.DUAL_SIMPLEX)
        if not result.has_primal_feasible_solution() and self._is_refuted():
            return Relaxation(math.inf, None)
        shift = self._state_costs()
        certificate = Certificate(self._costs, self._rows, whole_prices(self._duals(result), shift))
        best = Relaxation(certificate.least_cost(self._bounds), self._guess(result))
        shift += _GUARD_BITS * (shift > 0)  # from here on, the bound is taken to be good to within 2**shift
        while shift and aim is not None and aim - (1 << shift) < best.bound <= aim:
            shift = max(0, shift - _BITS_PER_REFINEMENT)
            certificate, guess = self._refined(certificate, shift)
            best = Relaxation(max(best.bound, certificate.least_cost(self._bounds)), guess or best.guess)
        return best

    def guess_integers(
        self,
        separate: Callable[[list[float]], Iterable[Row]] | None = None,
        *,
        hint: Mapping[int, float] | None = None,
        seed: int = 0,
    ) -> Guess:
        """The best point over the integers that SCIP finds.

        `separate` is shown each integer point, in another thread, and returns rows that cut it off, or none
        to accept it. It is also where to keep good points in case the solve is stopped. `hint` holds values
        to start from. SCIP hears of a stop only between nodes, so call this in a process that can be killed.
        """
        self._limits.check()
        self._state_costs()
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
        cause = cause or search.error
        if cause is not None:
            raise cause
        if result.termination.limit is mathopt.Limit.TIME:
            run_out(self._limits)
        return self._guess(result)

    def _state_costs(self) -> int:
        if self._cost_shift is None:
            shift = max(0, max(map(abs, self._costs), default=0).bit_length() - _COST_BITS)
            for variable, cost in zip(self._variables, self._costs, strict=True):
                if cost:
                    self._model.objective.set_linear_coefficient(variable, cost / (1 << shift))
            self._cost_shift = shift
        return self._cost_shift

    def _solve_relaxation(self, algorithm: mathopt.LPAlgorithm) -> mathopt.SolveResult:
        self._limits.check()
        self._state_costs()
        self._simplex = self._simplex or mathopt.IncrementalSolver(self._model, mathopt.SolverType.GLOP)
        interrupter = SolveInterrupter()
        # Presolve discards the basis.
        parameters = mathopt.SolveParameters(presolve=mathopt.Emphasis.OFF, lp_algorithm=algorithm)
        solve = functools.partial(self._simplex.solve, params=parameters, interrupter=interrupter)
        result, cause = watched(solve, self._limits.check, interrupter.interrupt)
        if cause is not None:
            raise cause
        return result

    def _is_refuted(self) -> bool:
        """Farkas's lemma, with the prices of a program that pays for breaking the rows. GLOP gives no ray."""
        elastic = self._elastic = self._elastic or LinearProgram(self._limits)
        for variable, bounds in enumerate(self._bounds):
            if variable == len(elastic._bounds):
                elastic.add_variable()
            elastic.set_bounds(variable, *bounds)
        for terms, low, high in self._rows[len(elastic._rows) :]:
            self._limits.check()
            elastic.add_row({**terms, **{elastic.add_variable(cost=1): sign for sign in (1, -1)}}, low, high)
        prices = whole_prices(elastic._duals(elastic._solve_relaxation(mathopt.LPAlgorithm.DUAL_SIMPLEX)))
        return Certificate([0] * len(self._costs), self._rows, prices).least_cost(self._bounds) > 0

    def _refined(self, certificate: Certificate, shift: int) -> tuple[Certificate, Guess]:
        """Solve for what the prices leave of the costs, magnified, and add those prices to them."""

        def magnified(rate: int) -> int:
            return max(-_MOST_CORRECTION, min(rate >> PRICE_BITS + shift - _GUARD_BITS, _MOST_CORRECTION))

        rest = LinearProgram(self._limits)
        for bounds, reduced in zip(self._bounds, certificate.reduced_costs, strict=True):
            rest.add_variable(*bounds, cost=magnified(int(reduced)))
        for (terms, low, high), price in zip(self._rows, certificate.prices, strict=True):
            self._limits.check()
            rest.add_row({**terms, rest.add_variable(low, high, cost=magnified(price)): -1}, 0, 0)
        result = rest._solve_relaxation(mathopt.LPAlgorithm.DUAL_SIMPLEX)
        more = whole_prices(rest._duals(result), shift + rest._state_costs())
        prices = [old + (new >> _GUARD_BITS) for old, new in zip(certificate.prices, more, strict=True)]
        guess = rest._guess(result)
        return Certificate(self._costs, self._rows, prices), guess and guess[: len(self._costs)]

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

    def _guess(self, result: mathopt.SolveResult) -> Guess:
        return result.variable_values(self._variables) if result.has_primal_feasible_solution() else None

    def _duals(self, result: mathopt.SolveResult) -> list[float]:
        if not result.has_dual_feasible_solution():
            return [0.0] * len(self._rows)
        return list(result.dual_values(self._constraints))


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
