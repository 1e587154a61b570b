"""Of the schedules that are as good as a run's best, looks for one with fewer setups and less waiting."""

from contextlib import suppress

import attrs
from librt.random import Random

from dueline.engine.limits import LimitReached, Limits
from dueline.engine.vectors import INFINITY
from dueline.instances.derive import copy_of
from dueline.instances.errors import ModelError
from dueline.instances.features import Feature, features_of
from dueline.instances.horizon import refuse_overflow
from dueline.instances.objectives import objective_value
from dueline.instances.objectives.changeovers import SetupTime
from dueline.instances.schedule import Schedule
from dueline.instances.timing import running
from dueline.search.local.scope import VALUED, honours_constraints
from dueline.search.presolve import presolved
from dueline.search.run import Incumbent, Run

_MOST_TASKS = 20_000
_MOST_TASKS_PAST_A_LIMIT = 300  # these take a few hundredths of a second

# Counted work, in nanoseconds.
_PER_SQUARED_TASK = 20_000
_PER_TASK = 400_000
_MOST_WORK = 500_000_000
_MOST_WORK_PAST_A_LIMIT = 15_000_000
_SLICE = 1_000_000

_NO_SLACK = frozenset(
    {
        *(Feature.SEVERAL_MACHINES, Feature.FREE_TASKS, Feature.ALTERNATIVES, Feature.DISJUNCTIVE_SETS),
        *(Feature.RELEASES, Feature.DEADLINES, Feature.ZERO_DURATIONS, Feature.PRECEDENCES, Feature.LAGS),
        *(Feature.UNDATED_TASKS, Feature.WEIGHTS, Feature.JOB_COSTS, Feature.SEVERAL_OBJECTIVES),
    }
)
"""With only these, every search starts each task as early as its sequences allow."""


def polish(run: Run, past_a_limit: bool) -> None:
    """A schedule that follows the user's `initial` one is left alone, so that a plan stays as it was."""
    model, best = run.model, run.best
    if best is None or run.hint is not None or model.propagators or not model.size:
        return
    if model.size > (_MOST_TASKS_PAST_A_LIMIT if past_a_limit else _MOST_TASKS):
        return
    if not all(isinstance(term, VALUED) for term in run.terms) or features_of(model) <= _NO_SLACK:
        return
    work = min(_PER_SQUARED_TASK * model.size**2, _PER_TASK * model.size)
    work = min(work, _MOST_WORK_PAST_A_LIMIT if past_a_limit else _MOST_WORK)
    side = _side_run(run, Limits() if past_a_limit else run.limits)
    with suppress(LimitReached, ModelError):
        refuse_overflow(side.model)
        presolved(lambda core: _search(core, work), simplify=False)(side)
    if side.best is not None:
        _take_if_plainer(run, attrs.evolve(side.best, model=model))


def _side_run(run: Run, limits: Limits) -> Run:
    """It minimises the setups, with each objective held at its value."""
    assert run.incumbent is not None
    model = copy_of(run.model)
    model.minimize(SetupTime.name)
    side = Run(model, limits, run.options, dict(zip(run.objectives, run.incumbent.values, strict=True)))
    side.hint = attrs.evolve(run.incumbent.schedule, model=model)
    return side


def _search(run: Run, work: int) -> None:
    """Merely to load a schedule closes its needless gaps."""
    from dueline.search.local.sequences.annealing import Annealer
    from dueline.search.local.sequences.choosing import Timers
    from dueline.search.local.sequences.loading import load

    if run.hint is None or not honours_constraints(run.model):
        return
    random = Random(run.options.seed % 2**63)
    timer = Timers(run).new(random)
    load(timer, run.hint)
    annealer = Annealer(run, timer, random, False)
    try:
        while work > 0 and annealer.value() > 0 and run.model.setups:
            run.limits.check()
            work -= annealer.advance(min(work, _SLICE), 0)
    finally:
        if annealer.value() < INFINITY:
            run.offer(annealer.schedule())


def _take_if_plainer(run: Run, schedule: Schedule) -> None:
    assert run.incumbent is not None
    values = tuple(objective_value(schedule, objective) for objective in run.objectives)
    if values < run.incumbent.values:
        run.offer(schedule)
    elif values == run.incumbent.values and _fuss(schedule) < _fuss(run.incumbent.schedule):
        run.incumbent = Incumbent(schedule, values)


def _fuss(schedule: Schedule) -> tuple[int, int, int]:
    """To skip a task saves its setups, but is not what anyone wants."""
    ends = sum(schedule.ends[task] for task in running(schedule, range(len(schedule.ends))))
    return len(schedule.skipped), SetupTime().value(schedule.model, schedule), ends
