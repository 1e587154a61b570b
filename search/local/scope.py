"""What dispatching and local search know of a model. They are never trusted with anything else."""

from dueline.instances.features import Feature, features_of, first_of
from dueline.instances.model import Model
from dueline.instances.objectives.changeovers import SetupTime
from dueline.instances.objectives.goal import terms_of
from dueline.instances.objectives.maxima import Maximum, MaxTardiness
from dueline.instances.objectives.mode_costs import ModeCost
from dueline.instances.objectives.sums import Sum

VALUED = (Maximum, MaxTardiness, Sum, SetupTime, ModeCost)
"""The terms whose value local search works out."""

_HONOURED = frozenset(
    {
        *(Feature.SEVERAL_MACHINES, Feature.FREE_TASKS, Feature.ALTERNATIVES, Feature.OPTIONAL_TASKS),
        *(Feature.RELEASES, Feature.DEADLINES, Feature.PINS, Feature.ZERO_DURATIONS),
        *(Feature.UNDATED_TASKS, Feature.WEIGHTS, Feature.JOB_COSTS, Feature.SEVERAL_OBJECTIVES),
        *(Feature.PRECEDENCES, Feature.LAGS, Feature.TIME_LINKS, Feature.DISJUNCTIVE_SETS),
        *(Feature.RESOURCES, Feature.CONSUMABLES, Feature.SETUPS, Feature.BREAKS, Feature.NO_IDLE),
        *(Feature.MODES, Feature.CALENDARS, Feature.CHANGING_CAPACITY, Feature.WORKING_SETUPS),
        *(Feature.BLOCKING, Feature.SPANS, Feature.DATE_LIMITS, Feature.STORES, Feature.BATCHES),
        *(Feature.SAME_ORDER, Feature.SAME_SEQUENCE, Feature.CONSECUTIVE),
        *(Feature.SAME_MACHINE, Feature.DIFFERENT_MACHINES, Feature.SELECTIONS, Feature.IMPLICATIONS),
        Feature.RELEASED_IN_PAUSES,  # they keep the resource all the same, which is allowed
    }
)
_MOST_NEEDS = 62  # each has a bit


def refusal(model: Model) -> str | None:
    """What the model has that they would ignore; None if there is nothing."""
    for term in terms_of(model.stated_objectives):
        if not isinstance(term, VALUED):
            return f"the objective has {term.name}"
    if not can_be_built(model):
        return f"a task has more than {_MOST_NEEDS} needs"
    return first_of(features_of(model) - _HONOURED)


def can_be_built(model: Model) -> bool:
    """Whether the builder can read the model at all."""
    return all(len(mode.needs) <= _MOST_NEEDS for task in model.detailed for mode in model.modes_of(task))


def honours_constraints(model: Model) -> bool:
    """Whether a schedule that they build needs no check. It costs less than `refusal`."""
    if model.propagators or not can_be_built(model):
        return False
    return all(kind.noun in _HONOURED for kind, _ in model.constraints.by_kind())
