"""The span of time a search must cover, and the refusal of models whose arithmetic could overflow."""

from collections.abc import Collection, Iterator
from math import ceil, lcm

from dueline.instances.constraint import NO_REACH, Reach, growths
from dueline.instances.constraints.side_constraints import SideConstraints
from dueline.instances.errors import ModelError
from dueline.instances.linear.reach import Cuts
from dueline.instances.model import Model
from dueline.instances.modes import longest_duration
from dueline.instances.objectives import Goal
from dueline.instances.objectives.goal import terms_of
from dueline.instances.objectives.linear_cost import LinearCost
from dueline.instances.objectives.term import Growth, total_weight
from dueline.instances.values import MAX_BITS, MAX_SUM_BITS, MAX_VALUE, refuse_large_sum


def horizon(model: Model, also_for: Collection[Goal] = ()) -> int:
    """A time by which some optimal schedule has ended, if there is one and the model is not open-ended.

    After the last date in the model, a stretch in which no task runs and no constraint holds one up can be
    cut out, in whole periods, without breaking anything. Nor does that cost anything, once every term of the
    objectives, and of the goals `also_for`, has become regular. So each task adds at most its own span and
    one period, and each constraint its reach. A task that lasts longer than it must shrinks with the cut,
    and may wait one more period for its end.
    """
    goals = (*model.stated_objectives, *also_for)
    reaches = [*_reaches(model), _reach_of_costs(model, goals)]
    dates = [reach.date for reach in reaches if reach.date is not None]
    terms = (term for term in terms_of(goals) if not isinstance(term, LinearCost))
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


def _reach_of_costs(model: Model, goals: Collection[Goal]) -> Reach:
    """A linear cost may never become regular, so it is kept from rising as a constraint's sum is."""
    cuts = Cuts(model, model.constraints.table(SideConstraints).rows)
    for term in dict.fromkeys(terms_of(goals)):
        if isinstance(term, LinearCost):
            cuts.keep_from_rising(term.products)
    return cuts.reach


def may_reward_any_delay(model: Model, goal: Goal) -> bool:
    return _reach_of_costs(model, [goal]).is_open


def is_open_ended(model: Model, goals: Collection[Goal]) -> bool:
    """Whether `horizon` is only a first guess, since a rule or a linear sum may push tasks any distance."""
    if model.propagators or _reach_of_costs(model, goals).is_open:
        return True
    return any(record.reach(model).is_open for record in model.constraints.of(SideConstraints))


def widest_horizon(model: Model, goals: Collection[Goal]) -> int:
    """The latest time at which these goals and the constraints can still be computed."""
    rates = (*(_growth(model, goal) for goal in goals), *growths(model))
    spans = [((1 << MAX_SUM_BITS) - fixed) // per_unit for fixed, per_unit in rates if per_unit]
    return min(MAX_VALUE, min(spans) + _earliest_date(model)) if spans else MAX_VALUE


def refuse_steep_sums(model: Model, limit: int, *, in_a_chain: bool = False) -> None:
    """Raise `ModelError` if one linear constraint could take a time beyond the limit, or all `in_a_chain`.

    To call a model infeasible takes the second.
    """
    for record in model.constraints.of(SideConstraints):
        slopes = list(record.slopes())
        if not (slopes and record.reach(model).is_open):
            return
        reach = max(1, horizon(model) - _earliest_date(model))
        for slope in slopes if in_a_chain else [max(slopes)]:
            if (reach := ceil(reach * slope)) > limit - _earliest_date(model):
                raise ModelError(
                    f"the linear constraints multiply times, and may take them beyond {limit}, where their "
                    "sums overflow; give the tasks deadlines, or use smaller factors"
                )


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
    rates = growths(model)
    span = max(end, 0) - _earliest_date(model) if rates else 0
    for fixed, per_unit in rates:
        refuse_large_sum(
            fixed + per_unit * span, f"with times up to {end}, the terms of a linear constraint can"
        )
    if rates:
        refuse_steep_sums(model, widest_horizon(model, model.objectives))
    for goal in model.objectives:
        if not goal.is_maximum:
            refuse_large_sum(total_weight(model), "the weights")
            fixed, per_unit = _growth(model, goal)
            span = max(end, 0) - _earliest_date(model) if per_unit else 0
            what = "the weights times the horizon" if goal.sole_term else f"the largest values of {goal}"
            refuse_large_sum(fixed + per_unit * span, what)
