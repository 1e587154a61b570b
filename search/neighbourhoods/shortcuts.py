"""The models on which a try need not fix one start after another."""

from dueline.instances.constraints.consumables import Consumables
from dueline.instances.constraints.resources import Resources
from dueline.instances.features import Feature, features_of
from dueline.instances.objectives.maxima import Maximum
from dueline.instances.objectives.mode_costs import ModeCost
from dueline.instances.objectives.sums import Completion, Earliness, FlowTime, SkippedTasks, Tardiness
from dueline.search.encoding.encoding import Encoding
from dueline.search.run import Run

_FLOW_TERMS = (Earliness, Tardiness, Completion, FlowTime, Maximum, ModeCost, SkippedTasks)
_FLOW_FEATURES = {
    *(Feature.SEVERAL_MACHINES, Feature.FREE_TASKS, Feature.ALTERNATIVES, Feature.MODES, Feature.SPANS),
    *(Feature.RELEASES, Feature.DEADLINES, Feature.DATE_LIMITS, Feature.PINS, Feature.ZERO_DURATIONS),
    *(Feature.UNDATED_TASKS, Feature.WEIGHTS, Feature.JOB_COSTS, Feature.DISJUNCTIVE_SETS),
    *(Feature.PRECEDENCES, Feature.LAGS, Feature.TIME_LINKS, Feature.BLOCKING, Feature.OPTIONAL_TASKS),
    *(Feature.SAME_MACHINE, Feature.DIFFERENT_MACHINES, Feature.SELECTIONS, Feature.IMPLICATIONS),
}


def only_resources_are_timed(run: Run, encoding: Encoding) -> bool:
    """Whether the lower bounds are a schedule once they overload no resource."""
    model, stocks = run.model, run.model.constraints.table(Consumables)
    if not encoding.timed or model.propagators or encoding.integers or not all(t.regular for t in run.terms):
        return False
    first = min(model.releases)
    return not model.constraints.table(Resources).extensions() and not any(
        stocks.is_store(model, stock.index) or any(time > first for time, _ in stock.deliveries)
        for stock in stocks.stocks
    )


def is_timed_by_flow(run: Run) -> bool:
    """Whether waiting pays, and the cheapest times are a schedule once no machine has two tasks at once."""
    model, terms = run.model, run.terms
    if (
        run.ceilings
        or all(term.regular for term in terms)
        or not all(isinstance(t, _FLOW_TERMS) for t in terms)
    ):
        return False
    has_needs = any(mode.needs for task in model.detailed for mode in model.modes_of(task))
    return not has_needs and features_of(model) <= _FLOW_FEATURES
