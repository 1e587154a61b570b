"""The heuristics that suit a model, run in slices of counted work."""

from collections.abc import Callable
from functools import cache, partial
from itertools import pairwise

from librt.random import Random

from dueline.engine.meter import MICROSECOND, MILLISECOND
from dueline.instances.constraint import disjunctive_sets
from dueline.instances.constraints.blocking import Blocking
from dueline.instances.constraints.same_order import SameOrder
from dueline.instances.entities import NO_MACHINE
from dueline.instances.features import Feature, features_of
from dueline.instances.model import Model
from dueline.instances.objectives import Goal, Objective, task_due_dates
from dueline.instances.schedule import Schedule
from dueline.search.local.dispatch import attempts
from dueline.search.local.dynasearch import Dynasearch
from dueline.search.local.flow_shops import FlowShopSearch, flow_chains
from dueline.search.local.lists.builder import Builder
from dueline.search.local.open_shops import OpenShopSearch, is_open_shop
from dueline.search.local.panel import Improver, LocalSearch, Panelist
from dueline.search.local.projects import ProjectSearch
from dueline.search.local.rows import successors_of
from dueline.search.local.rules.tuning import RuleSearch
from dueline.search.local.scope import VALUED, honours_constraints
from dueline.search.local.sequences.annealing import Annealer
from dueline.search.local.sequences.choosing import Timers
from dueline.search.local.sequences.loading import load
from dueline.search.local.shop.relinking import ShopSearch
from dueline.search.local.timetable import fits_a_grid
from dueline.search.run import Run

_FEWEST_FLOW_JOBS = 11  # with fewer, tabu search does as well, and lets jobs overtake
_LARGEST_OPEN_SHOP = 10_000_000  # tasks times lanes, the cost of one schedule

# The least shares of the work.
_FLOOR_OF_THE_MAIN_SEARCH = 0.7
_FLOOR_OF_THE_OTHERS = 0.02
# Annealing waits until the rule has had so many passes, or one for each task if that is less.
_FIRST_PASSES = 300
_WORK_OF_A_PASS = MICROSECOND  # for each task
_HEAD_START_OF_A_DEDICATED_SEARCH = 200 * MILLISECOND
_LARGEST_WITHOUT_A_RULE = 500  # tasks; beyond that a tuned rule may be a better start for it

_GRAPH = frozenset({Feature.SEVERAL_MACHINES, Feature.FREE_TASKS, Feature.PRECEDENCES, Feature.LAGS})
_SHOP = _GRAPH | {
    *(Feature.RELEASES, Feature.ZERO_DURATIONS, Feature.ALTERNATIVES),
    *(Feature.UNDATED_TASKS, Feature.JOB_COSTS),
}
_PROJECT = _GRAPH | {Feature.ZERO_DURATIONS, Feature.RESOURCES, Feature.DISJUNCTIVE_SETS}
_FLOW_SHOP = frozenset({Feature.SEVERAL_MACHINES, Feature.PRECEDENCES, Feature.ZERO_DURATIONS})
_OPEN_SHOP = frozenset({Feature.SEVERAL_MACHINES, Feature.DISJUNCTIVE_SETS, Feature.ZERO_DURATIONS})
_SEQUENCE = frozenset({Feature.WEIGHTS, Feature.ZERO_DURATIONS, Feature.UNDATED_TASKS})


def improver_for(run: Run, seed: int, by_clock: bool = False) -> Improver | None:
    """None for a model that only the engine can follow. The set-up waits for a step.

    With `by_clock`, annealing times its cooling to end with the time limit, and the run is not repeatable.
    """
    knows_terms = all(isinstance(term, VALUED) for term in run.terms)
    if not (run.model.size and knows_terms and honours_constraints(run.model)):
        return None
    return Improver(run, partial(panel_for, run, seed, by_clock))


def panel_for(run: Run, seed: int, by_clock: bool = False) -> list[Panelist]:
    """The searching dispatch, annealing, and a dedicated search if the model has one."""
    size, random = run.model.size, Random(seed % 2**63)
    timers = cache(partial(Timers, run))
    head_start = min(size, _FIRST_PASSES) * size * _WORK_OF_A_PASS
    rules = Panelist(lambda: _rule_search(run, timers(), random), _FLOOR_OF_THE_OTHERS)
    annealing = Panelist(lambda: _annealer(run, timers(), random, by_clock), _FLOOR_OF_THE_MAIN_SEARCH)
    dedicated = dedicated_search(run, Random(seed % 2**63))
    if dedicated is None:
        rules.head_start = head_start
        return [rules, annealing]
    main = Panelist(dedicated, _FLOOR_OF_THE_MAIN_SEARCH)
    main.head_start = _HEAD_START_OF_A_DEDICATED_SEARCH
    rules.head_start = head_start // 4 if size > _LARGEST_WITHOUT_A_RULE else 0
    annealing.earnings.floor = _FLOOR_OF_THE_OTHERS
    return [main, rules, annealing]


def is_slow(improver: Improver) -> bool:
    """Whether its main search has turned out to place every task anew for each move."""
    main = (one.search for one in improver.panel if one.earnings.floor == _FLOOR_OF_THE_MAIN_SEARCH)
    return any(isinstance(search, Annealer) and not search.timer.is_incremental for search in main)


def _rule_search(run: Run, timers: Timers, random: Random) -> RuleSearch | None:
    if timers.layout.blocks.size:  # such jobs are placed whole, so their order is all there is to a rule
        return None
    skipped = _start(run).skipped if run.model.optional else frozenset()
    return RuleSearch(run, timers.new(random, may_wait=False), skipped, random)


def _annealer(run: Run, timers: Timers, random: Random, by_clock: bool) -> Annealer:
    timer = timers.new(random)
    load(timer, _start(run))
    return Annealer(run, timer, random, by_clock)


def _start(run: Run) -> Schedule:
    """The best schedule, or else a dispatched one that breaks something."""
    if run.best is not None:
        return run.best
    builder = Builder(run)
    for _ in attempts(run, builder):
        if builder.excess == 0:
            break
    return builder.schedule()


def _permutation_chains(run: Run) -> list[list[int]] | None:
    """A flow shop's chains, if one order for them all is one order for all jobs and nothing else is asked.

    There may be setups, and either no buffers at all or unlimited ones.
    """
    model, blocked = run.model, set(run.model.constraints.of(Blocking))
    if (
        not (model.constraints.of(SameOrder) or blocked)
        or run.objectives != (Objective.MAKESPAN,)
        or run.ceilings
    ):
        return None
    features = features_of(model) - {Feature.SAME_ORDER, Feature.BLOCKING, Feature.SETUPS}
    if blocked and not any(mode.needs or mode.name for t in model.detailed for mode in model.modes_of(t)):
        features -= {Feature.MODES} if len(model.multi_mode) == len(blocked) else set()
    if not features <= _FLOW_SHOP or (model.setups and Feature.ZERO_DURATIONS in features):
        return None
    if any(len(modes) > 1 for modes in model.multi_mode.values()) or (
        model.setups and NO_MACHINE in model.machine_of
    ):
        return None
    chains = flow_chains(model)
    if not chains or (
        blocked and blocked != {Blocking(*pair) for chain in chains for pair in pairwise(chain)}
    ):
        return None
    jobs = [{model.job_of[task] for task in chain} for chain in chains]
    is_one_each = all(len(owners) == 1 for owners in jobs) and len(set().union(*jobs)) == len(jobs)
    return chains if is_one_each else None


def dedicated_search(run: Run, random: Random) -> Callable[[], LocalSearch] | None:
    """How to build the search for the class of the run's model, if it is of one."""
    model, objective = run.model, run.objective
    if chains := _permutation_chains(run):
        return partial(FlowShopSearch, run, chains, random)
    features = features_of(model)
    run.limits.check()
    if run.best is None or run.ceilings:
        return None
    if objective is Objective.MAKESPAN and features <= _FLOW_SHOP:
        chains = flow_chains(model)
        if chains is not None and len(chains) >= _FEWEST_FLOW_JOBS:
            return partial(FlowShopSearch, run, chains, random)
    if objective.is_maximum and features <= _SHOP and _has_longest_path(model, objective):
        return partial(ShopSearch, run, random)
    if objective in (Objective.TARDINESS, Objective.COMPLETION) and features <= _SEQUENCE:
        return partial(Dynasearch, model, objective, random)
    if objective is Objective.MAKESPAN and features <= _OPEN_SHOP and _is_roomy_open_shop(model):
        return partial(OpenShopSearch, model, random)
    if objective is Objective.MAKESPAN and features <= _PROJECT and _is_plain_project(model):
        return partial(ProjectSearch, run, random)
    return None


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
