"""Solves a model with CP-SAT, one objective after another, reporting as it goes."""

import math
from collections.abc import Callable, Mapping
from functools import partial

import attrs
from ortools.sat.python import cp_model
from ortools.sat.python.cp_model_helper import FlatIntExpr

from dueline.instances.errors import InternalError, UnboundedError, UnsupportedError
from dueline.instances.model import Model
from dueline.instances.objectives import Goal
from dueline.instances.schedule import Schedule
from dueline.reference.horizon import halfway_out
from dueline.reference.kinds import ROOM
from dueline.reference.on_time import on_time_model, with_late_tasks
from dueline.reference.statement import add_constraints, add_cost
from dueline.reference.variables import CpSatModel
from dueline.reference.watch import Clock, run_out, watched

_EXACT_IN_FLOATS = 1 << 40
_LONG_HORIZON = 1 << 26
_SECONDS_OF_PATIENCE = 5.0


@attrs.define(kw_only=True)
class CpSatSearch:
    """One solve. `parameters` are CP-SAT's own, by name. The callbacks run in the caller's thread."""

    limits: Clock
    on_schedule: Callable[[Schedule], object]
    on_bound: Callable[[int], None]  # for the first objective
    parameters: Mapping[str, float]
    on_later_bound: Callable[[int, int], None] = lambda rank, bound: None
    hint: Schedule | None = None
    nodes: int = 0
    conflicts: int = 0

    def solve(self, model: Model) -> tuple[int, ...] | None:
        """The optimum of each objective, which the last schedule reported has; None if there is none."""
        selection = on_time_model(model)
        cp = CpSatModel(selection or model, self.limits.check)
        add_constraints(cp)
        best, optima = self.hint, []
        for rank, objective in enumerate(cp.problem.objectives):
            if best is not None:
                cp.hint(best)
            on_bound = partial(self.on_later_bound, rank) if rank else self.on_bound
            stage = _Stage(self, cp, objective, model, on_bound)
            optimum = stage.solve()
            if optimum is None and rank:
                raise InternalError(f"CP-SAT lost its own schedule when it turned to {objective}")
            if optimum is None:
                return None
            best = stage.best
            optima.append(optimum)
        return tuple(optima)

    def new_solver(self, cp: CpSatModel) -> cp_model.CpSolver:
        solver = cp_model.CpSolver()
        for name, value in self.parameters.items():
            setattr(solver.parameters, name, type(getattr(solver.parameters, name))(value))
        solver.parameters.catch_sigint_signal = False  # Ctrl-C is for Python to handle
        solver.parameters.absolute_gap_limit = 0  # the gap is in floating point, and 0 too soon beyond 2**53
        if solver.parameters.num_workers != 1:
            # Without it, several workers of OR-Tools 9.15 crash the process, as on a resource with one task.
            solver.parameters.cp_model_presolve = True
        if cp.horizon - cp.origin > _LONG_HORIZON:
            # The default propagator can creep along the whole horizon without once looking at the clock.
            solver.parameters.new_linear_propagation = False
            # There, the probing of OR-Tools 9.15 has called a model infeasible that is not.
            solver.parameters.cp_model_probing_level = 0
        seconds = self.limits.remaining()
        if seconds is not None:
            solver.parameters.max_time_in_seconds = seconds
        return solver


class _Stage(cp_model.CpSolverSolutionCallback):
    """Minimises one objective. CP-SAT's threads leave their news here, and the caller's passes it on."""

    def __init__(
        self,
        search: CpSatSearch,
        cp: CpSatModel,
        objective: Goal,
        model: Model,
        on_bound: Callable[[int], None],
    ) -> None:
        super().__init__()
        self.search, self.cp, self.model = search, cp, model
        self.on_bound = on_bound
        self.name = str(objective)
        rooms = (room(cp.problem, term) for term, _ in objective.terms if (room := ROOM.get(type(term))))
        self.may_fall_for_ever = any(room.is_open for room in rooms)
        cost = add_cost(cp, objective)
        # CP-SAT would keep the constant part as a float.
        self.offset = FlatIntExpr(cost).offset
        self.cost = cost - self.offset
        self.best: Schedule | None = None
        self.reported: Schedule | None = None
        self.bound: int | None = None
        self.heeded = True

    def solve(self) -> int | None:
        """The optimum, which then binds the later stages; None if there is no schedule."""
        solver, limits = self.search.new_solver(self.cp), self.search.limits
        solver.best_bound_callback = self.on_bound_callback
        self.cp.model.minimize(self.cost)
        status, cause = watched(
            lambda: solver.solve(self.cp.model, self), self.poll, solver.stop_search, _SECONDS_OF_PATIENCE
        )
        self.search.nodes += solver.num_branches
        self.search.conflicts += solver.num_conflicts
        if status == cp_model.MODEL_INVALID:
            reason = (self.cp.model.validate() or solver.solution_info()).partition("\n")[0]
            raise UnsupportedError(f"CP-SAT cannot represent the model: {reason}")
        if status in (cp_model.FEASIBLE, cp_model.OPTIMAL):
            self.bound = solver.response_proto.inner_objective_lower_bound
        if self.heeded:
            self.report()
        if cause is not None:
            raise cause
        if status == cp_model.INFEASIBLE:
            return None
        if status != cp_model.OPTIMAL:
            run_out(limits)
            raise MemoryError("CP-SAT reached its own memory limit")
        optimum = solver.value(self.cost)
        self.cp.model.add(self.cost <= optimum)
        if self.may_fall_for_ever:
            self.refuse_far_optimum()
        return optimum + self.offset

    def refuse_far_optimum(self) -> None:
        """An optimum that takes a task most of the way to the horizon is one only by grace of that."""
        cp, best, halfway = self.cp, self.best, halfway_out(self.cp.problem)
        far = [slot.task.name for slot in best.values() if slot.end > halfway] if best is not None else []
        if not far:
            return
        near = cp.model.new_bool_var("")
        for task, end in enumerate(cp.ends):
            cp.model.add(end <= halfway).only_enforce_if([near, *cp.when(task)])
        trial, solver = cp.model.clone(), self.search.new_solver(cp)
        trial.add_bool_or([trial.get_bool_var_from_proto_index(near.index)])
        limits = self.search.limits
        status, cause = watched(
            lambda: solver.solve(trial), limits.check, solver.stop_search, _SECONDS_OF_PATIENCE
        )
        if status == cp_model.INFEASIBLE:
            raise UnboundedError(self.name, far[0])
        if cause is not None:
            raise cause
        if status == cp_model.UNKNOWN:
            run_out(limits)

    def on_solution_callback(self) -> None:
        self.best = self.cp.schedule(self.value)

    def on_bound_callback(self, bound: float) -> None:
        if abs(bound) < _EXACT_IN_FLOATS:
            self.bound = math.floor(bound)

    def poll(self) -> None:
        self.report()
        self.search.limits.check()

    def report(self) -> None:
        self.heeded = False  # and so it stays if a callback stops the run: it wants to hear no more
        best = self.best
        if best is not None and best is not self.reported:
            self.reported = best
            self.search.on_schedule(best if best.model is self.model else with_late_tasks(self.model, best))
        if self.bound is not None and not self.may_fall_for_ever:
            self.on_bound(self.bound + self.offset)
        self.heeded = True
