"""The span of time a search must cover, and the refusal of models whose arithmetic could overflow."""

from collections.abc import Collection, Iterator
from math import lcm

from dueline.instances.constraint import NO_REACH, Reach
from dueline.instances.errors import ModelError
from dueline.instances.model import Model
from dueline.instances.modes import longest_duration
from dueline.instances.objectives import Goal
from dueline.instances.objectives.goal import terms_of
from dueline.instances.objectives.term import Growth, total_weight
from dueline.instances.values import MAX_BITS, MAX_SUM_BITS, MAX_VALUE, refuse_large_sum


def horizon(model: Model, also_for: Collection[Goal] = ()) -> int:
    """A time by which some optimal schedule has ended, if there is one and the model has no user's rules.

    After the last date in the model, a stretch in which no task runs and no constraint holds one up can be
    cut out, in whole periods, without breaking anything. Nor does that cost anything, once every term of the
    objectives, and of the goals `also_for`, has become regular. So each task adds at most its own span and
    one period, and each constraint its reach. A task that lasts longer than it must shrinks with the cut,
    and may wait one more period for its end.
    """
    reaches = list(_reaches(model))
    dates = [reach.date for reach in reaches if reach.date is not None]
    terms = terms_of((*model.stated_objectives, *also_for))
    dates += (term.regular_from(model) for term in terms if not term.regular)
    work = sum(model.durations) + sum(
        longest_duration(model, t) - model.durations[t] for t in model.multi_mode
    )
    period = lcm(*(reach.period for reach in reaches))
    per_task = sum(reach.delay_per_task for reach in reaches) + period - 1
    delays = sum(reach.delay for reach in reaches) + model.size * per_task
    if period > 1:
        delays += period * sum(any(mode.is_elastic for mode in model.multi_mode[t]) for t in model.detailed)
    return max([max(model.releases, default=0), *dates]) + work + delays


def _reaches(model: Model) -> Iterator[Reach]:
    for _, records in model.constraints.by_kind():
        yield from (reach for record in records if (reach := record.reach(model)) is not NO_REACH)


def widest_horizon(model: Model, goals: Collection[Goal]) -> int:
    """The latest time at which these goals can still be computed. A user's rule may need it all."""
    rates = (_growth(model, goal) for goal in goals)
    spans = [((1 << MAX_SUM_BITS) - fixed) // per_unit for fixed, per_unit in rates if per_unit > 1]
    return min(MAX_VALUE, min(spans) + _earliest_date(model)) if spans else MAX_VALUE


def _growth(model: Model, goal: Goal) -> Growth:
    parts = [(term.growth(model), factor) for term, factor in goal.terms]
    return Growth(sum(f * part.fixed for part, f in parts), sum(f * part.per_unit for part, f in parts))


def _earliest_date(model: Model) -> int:
    dues = (due for due in (*model.dues, *(job.due for job in model.jobs)) if due is not None)
    return min(0, min(model.releases, default=0), min(dues, default=0))


def refuse_overflow(model: Model) -> None:
    """Raise `ModelError`, naming the limit, unless every value the solvers compute fits 64 bits."""
    for record in model.constraints:
        record.refuse_overflow(model)
    end = horizon(model)
    if end > MAX_VALUE:
        raise ModelError(
            f"the tasks may run until {end}, beyond the limit of 2**{MAX_BITS}; use a coarser unit"
        )
    for goal in model.objectives:
        if not goal.is_maximum:
            refuse_large_sum(total_weight(model), "the weights")
            fixed, per_unit = _growth(model, goal)
            span = max(end, 0) - _earliest_date(model) if per_unit else 0
            what = "the weights times the horizon" if goal.sole_term else f"the largest values of {goal}"
            refuse_large_sum(fixed + per_unit * span, what)
