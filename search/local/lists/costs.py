"""A goal's value for the schedule in a builder. Times are by point, and -INFINITY for a skipped task."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.instances.model import Model
from dueline.instances.objectives import Goal
from dueline.instances.objectives.changeovers import SetupTime
from dueline.instances.objectives.maxima import Maximum, MaxTardiness
from dueline.instances.objectives.mode_costs import ModeCost
from dueline.instances.objectives.sums import Rates, Sum
from dueline.instances.objectives.term import Term
from dueline.search.local.lists.builder import Builder
from dueline.search.local.lists.plant import SKIP
from dueline.search.local.rows import Entries, SparseRows


@final
class Cost:
    """Agrees with `objective_value`. It has plateaus if most moves leave it as it is."""

    def __init__(self, model: Model, goal: Goal, builder: Builder) -> None:
        factors = dict(goal.terms)
        self.per_unit_of_setup: i64 = factors.pop(SetupTime(), 0)
        factor = factors.pop(ModeCost(), 0)
        priced = range(model.size if factor else 0)
        self.prices = vec[i64]([factor * mode.cost for task in priced for mode in model.modes_of(task)])
        self.builder = builder
        self.terms = [_TermCost(model, term, factor) for term, factor in factors.items()]
        self.has_plateaus = bool(self.terms) and all(t.is_maximum or t.if_late > 0 for t in self.terms)

    def value(self) -> i64:
        builder = self.builder
        value = self.per_unit_of_setup * builder.placer.lanes.setup_time() if self.per_unit_of_setup else 0
        for term in self.terms:
            value += term.factor * term.of(builder.time)
        if len(self.prices):
            for mode in builder.mode:
                value += 0 if mode == SKIP else self.prices[mode]
        return value


@final
class _TermCost:
    def __init__(self, model: Model, term: Term, factor: i64) -> None:
        assert isinstance(term, (Maximum, MaxTardiness, Sum)), f"local search does not know {term.name}"
        items = term.items(model)
        members = Entries()
        for at, item in enumerate(items):
            for task in item.tasks:
                members.add(at, task, 0)
        self.members = SparseRows(len(items), members)
        self.dues = vec[i64]([item.due for item in items])
        self.weights = vec[i64]([1 if isinstance(term, Maximum) else item.weight for item in items])
        self.factor = factor
        self.is_maximum = not isinstance(term, Sum)
        rates = term.rates if isinstance(term, Sum) else Rates()
        self.per_unit_late: i64 = rates.per_unit_late
        self.per_unit_early: i64 = rates.per_unit_early
        self.if_late: i64 = rates.if_late
        self.if_skipped: i64 = rates.if_skipped
        sure = any(not model.optional.issuperset(item.tasks) for item in items)
        self.least: i64 = -INFINITY if isinstance(term, Maximum) and sure else 0

    def of(self, time: vec[i64]) -> i64:
        first, tasks = self.members.first, self.members.item
        value = self.least
        for item in range(len(self.dues)):
            end: i64 = -INFINITY
            for member in range(first[item], first[item + 1]):
                end = max(end, time[2 * tasks[member] + 1])
            lateness = end - self.dues[item]
            if end == -INFINITY:
                value += self.weights[item] * self.if_skipped
            elif self.is_maximum:
                value = max(value, self.weights[item] * lateness)
            elif lateness > 0:
                value += self.weights[item] * (self.per_unit_late * lateness + self.if_late)
            else:
                value -= self.weights[item] * self.per_unit_early * lateness
        return value
