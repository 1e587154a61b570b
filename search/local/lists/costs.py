"""A goal's value for the schedule in a builder. Times are by point, and -INFINITY for a skipped task."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.instances.model import Model
from dueline.instances.objectives import Goal
from dueline.instances.objectives.maxima import Maximum
from dueline.instances.objectives.sums import Rates, Sum
from dueline.instances.objectives.term import Term
from dueline.search.local.rows import Entries, SparseRows


@final
class Cost:
    """Agrees with `objective_value`. It has plateaus if most moves leave it as it is."""

    def __init__(self, model: Model, goal: Goal) -> None:
        self.terms = [_TermCost(model, term, factor) for term, factor in goal.terms]
        self.has_plateaus = all(term.is_maximum or term.if_late > 0 for term in self.terms)

    def of(self, time: vec[i64]) -> i64:
        value: i64 = 0
        for term in self.terms:
            value += term.factor * term.of(time)
        return value


@final
class _TermCost:
    def __init__(self, model: Model, term: Term, factor: i64) -> None:
        assert isinstance(term, (Maximum, Sum)), f"local search does not know {term.name}"
        items = term.items(model)
        members = Entries()
        for at, item in enumerate(items):
            for task in item.tasks:
                members.add(at, task, 0)
        self.members = SparseRows(len(items), members)
        self.dues = vec[i64]([item.due for item in items])
        self.weights = vec[i64]([item.weight for item in items])
        self.factor = factor
        self.is_maximum = isinstance(term, Maximum)
        rates = term.rates if isinstance(term, Sum) else Rates()
        self.per_unit_late: i64 = rates.per_unit_late
        self.per_unit_early: i64 = rates.per_unit_early
        self.if_late: i64 = rates.if_late
        self.if_skipped: i64 = rates.if_skipped
        sure = any(not model.optional.issuperset(item.tasks) for item in items)
        self.least: i64 = -INFINITY if self.is_maximum and sure else 0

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
                value = max(value, lateness)
            elif lateness > 0:
                value += self.weights[item] * (self.per_unit_late * lateness + self.if_late)
            else:
                value -= self.weights[item] * self.per_unit_early * lateness
        return value
