"""The local search that suits a model, run in slices of counted work."""

from collections.abc import Callable
from functools import partial
from typing import Protocol

from librt.random import Random

from dueline.engine.meter import MICROSECOND
from dueline.engine.vectors import INFINITY
from dueline.instances.constraint import disjunctive_sets
from dueline.instances.constraints.same_order import SameOrder
from dueline.instances.features import Feature, features_of
from dueline.instances.model import Model
from dueline.instances.objectives import Goal, Objective, task_due_dates
from dueline.instances.schedule import Schedule
from dueline.search.local.dispatch import attempts, first_schedule
from dueline.search.local.dynasearch import Dynasearch
from dueline.search.local.flow_shops import FlowShopSearch, flow_chains
from dueline.search.local.lists.annealing import Annealing
from dueline.search.local.lists.builder import Builder
from dueline.search.local.open_shops import OpenShopSearch, is_open_shop
from dueline.search.local.projects import ProjectSearch
from dueline.search.local.rows import successors_of
from dueline.search.local.scope import VALUED, honours_constraints
from dueline.search.local.shop.relinking import ShopSearch
from dueline.search.local.timetable import fits_a_grid
from dueline.search.run import Run

_NANOSECONDS_PER_SLICE = 1_000_000
_NO_SCHEDULE = INFINITY // 2  # a search that has none yet has a value beyond this
_FEWEST_FLOW_JOBS = 11  # with fewer, tabu search does as well, and lets jobs overtake
_LARGEST_OPEN_SHOP = 10_000_000  # tasks times lanes, the cost of one schedule

_GRAPH = frozenset({Feature.SEVERAL_MACHINES, Feature.FREE_TASKS, Feature.PRECEDENCES, Feature.LAGS})
_SHOP = _GRAPH | {
    *(Feature.RELEASES, Feature.ZERO_DURATIONS, Feature.ALTERNATIVES),
    *(Feature.UNDATED_TASKS, Feature.JOB_COSTS),
}
_PROJECT = _GRAPH | {Feature.ZERO_DURATIONS, Feature.RESOURCES, Feature.DISJUNCTIVE_SETS}
_FLOW_SHOP = frozenset({Feature.SEVERAL_MACHINES, Feature.PRECEDENCES, Feature.ZERO_DURATIONS})
_OPEN_SHOP = frozenset({Feature.SEVERAL_MACHINES, Feature.DISJUNCTIVE_SETS, Feature.ZERO_DURATIONS})
_SEQUENCE = frozenset({Feature.WEIGHTS, Feature.ZERO_DURATIONS, Feature.UNDATED_TASKS})


class LocalSearch(Protocol):
    """A local search that keeps its own best schedule."""

    def value(self) -> int:
        """The first objective of that schedule."""

    def schedule(self) -> Schedule: ...

    def adopt(self, schedule: Schedule) -> None:
        """Go on from a feasible schedule found elsewhere."""

    def advance(self, work: int, goal: int) -> int:
        """Search for about `work` nanoseconds, or until the value is `goal`; return the work counted."""


class Improver:
    """Runs a search for a run. Work is counted, never timed, so the same calls give the same schedules."""

    def __init__(self, run: Run, make_search: Callable[[], LocalSearch]) -> None:
        self.run = run
        self._make_search = make_search
        self._search: LocalSearch | None = None
        self._known: Schedule | None = None  # the run's best when the search last saw it
        self._reported = 0
        self._budget = 0

    def step(self, work: int) -> None:
        """Search for about `work` steps, and offer the run the best schedule if it is new."""
        run = self.run
        if run.best is None and self._search is None:
            first_schedule(run)
        if run.closed:
            return
        if self._search is None:
            self._search = self._make_search()
        search = self._search
        run.limits.check()
        if run.best is not None and run.best is not self._known:
            search.adopt(run.best)
        goal = -INFINITY if run.lower is None or len(run.objectives) > 1 else max(run.lower, -INFINITY)
        # Moves are priced more finely than in steps. One that overruns a turn is paid for by the next.
        self._budget += 1000 * work // MICROSECOND
        try:
            while self._budget > 0 and search.value() > goal:
                run.limits.check()
                self._budget -= search.advance(min(self._budget, _NANOSECONDS_PER_SLICE), goal)
        finally:
            self._report(search)

    def _report(self, search: LocalSearch) -> None:
        run = self.run
        if isinstance(search, Annealing):  # it may have improved a later objective alone
            if search.improvements > self._reported:
                self._reported = search.improvements
                run.offer(search.schedule(), search.value())
        elif search.value() < (_NO_SCHEDULE if run.upper is None else run.upper):
            run.offer(search.schedule(), search.value())
        self._known = run.best


def improver_for(run: Run, seed: int) -> Improver | None:
    """None for a model that only the engine can follow. The set-up waits for a step."""
    if chains := _permutation_chains(run):
        return Improver(run, partial(FlowShopSearch, run.model, chains, Random(seed % 2**63)))
    knows_terms = all(isinstance(term, VALUED) for term in run.terms)
    if not (run.model.size and knows_terms and honours_constraints(run.model)):
        return None
    return Improver(run, partial(search_for, run, seed))


def _permutation_chains(run: Run) -> list[list[int]] | None:
    """A flow shop's chains, if one order for them all is one order for all jobs and nothing else is asked."""
    model = run.model
    if not model.constraints.of(SameOrder) or run.objectives != (Objective.MAKESPAN,) or run.ceilings:
        return None
    if not features_of(model) <= _FLOW_SHOP | {Feature.SAME_ORDER}:
        return None
    chains = flow_chains(model)
    jobs = [{model.job_of[task] for task in chain} for chain in chains or ()]
    is_one_each = all(len(owners) == 1 for owners in jobs) and len(set().union(*jobs)) == len(jobs)
    return chains if is_one_each else None


def search_for(run: Run, seed: int) -> LocalSearch:
    """The dedicated search for the run's model if there is one, and else annealing."""
    model, objective, random = run.model, run.objective, Random(seed % 2**63)
    features = features_of(model)
    run.limits.check()
    if run.best is not None and not run.ceilings:
        if objective is Objective.MAKESPAN and features <= _FLOW_SHOP:
            chains = flow_chains(model)
            if chains is not None and len(chains) >= _FEWEST_FLOW_JOBS:
                return FlowShopSearch(model, chains, random)
        if objective.is_maximum and features <= _SHOP and _has_longest_path(model, objective):
            return ShopSearch(run, random)
        if objective in (Objective.TARDINESS, Objective.COMPLETION) and features <= _SEQUENCE:
            return Dynasearch(model, objective, random)
        if objective is Objective.MAKESPAN and features <= _OPEN_SHOP and _is_roomy_open_shop(model):
            return OpenShopSearch(model, random)
        if objective is Objective.MAKESPAN and features <= _PROJECT and _is_plain_project(model):
            return ProjectSearch(run, random)
    builder = Builder(run)
    for _ in attempts(run, builder):
        if builder.excess == 0 or run.best is not None:
            break
    return Annealing(run, builder, random)


def _has_longest_path(model: Model, objective: Goal) -> bool:
    """Not if the only due dates are those of jobs with no tasks, or precedences form a cycle."""
    return task_due_dates(model, objective).count(None) < model.size and _is_acyclic(model)


def _is_acyclic(model: Model) -> bool:
    return len(successors_of(model).in_topological_order()) == model.size


def _is_roomy_open_shop(model: Model) -> bool:
    lanes = len(model.machines) + len(disjunctive_sets(model))
    return is_open_shop(model) and model.size * lanes <= _LARGEST_OPEN_SHOP


def _is_plain_project(model: Model) -> bool:
    """On a machine or in a group a task of length 0 takes up an instant, which a grid cannot show."""
    grouped = {task for group in disjunctive_sets(model) for task in group}
    for task, duration in enumerate(model.durations):
        if duration == 0 and (model.machine_of[task] >= 0 or task in grouped):
            return False
    return fits_a_grid(model) and _is_acyclic(model)
