"""Guesses the precedences that a user's rule states, from what it does on a few sets of bounds.

A rule is arbitrary code, and may do anything on other bounds. So a guess may steer a search towards
schedules, but nothing that is pruned or bounded may rest on it.
"""

from collections.abc import Hashable
from contextlib import suppress
from typing import Any

from dueline.instances.constraints.precedence import Link, Precedence
from dueline.instances.errors import RuleError
from dueline.instances.model import Model
from dueline.propagators.user.propagator import Propagator, call
from dueline.propagators.user.rule_store import Because, Fact, Failure, Quantity, Store

_STRIDE = 101  # between the shifts of two tasks; prime, so that a rule that rounds times does not keep step
_CALLS_PER_TASK = 200  # of the store, after which a probe ends


def guessed_precedences(model: Model, rule: Propagator) -> list[Precedence]:
    """Shift each task by an amount of its own: a deduced bound that moves as one task does follows that task.

    A second shift, which puts the tasks in the opposite order, must show the same.
    """
    tasks = list(dict.fromkeys(map(model.index_of, rule.tasks)))
    if rule.stateful or not model.optional.isdisjoint(tasks):
        return []
    shifts = [_STRIDE * rank for rank in range(1, len(tasks) + 1)]
    base = _Probe(model, rule, dict.fromkeys(tasks, 0))
    if not base.deduced:
        return []
    rising = _Probe(model, rule, dict(zip(tasks, shifts, strict=True)))
    falling = _Probe(model, rule, {task: 3 * shift for task, shift in zip(tasks, shifts[::-1], strict=True)})
    task_shifted_by = dict(zip(shifts, tasks, strict=True))
    found = []
    for fact, risen, fallen in zip(base.deduced, rising.deduced, falling.deduced, strict=False):
        source = task_shifted_by.get(risen.value - fact.value)
        alike = len({(seen.task, seen.quantity, seen.at_least) for seen in (fact, risen, fallen)}) == 1
        if alike and source is not None and fallen.value - fact.value == falling.shifts[source]:
            found += base.precedence_behind(fact, source)
    return list(dict.fromkeys(found))


class _Probe(Store):
    """One call of a rule on roomy bounds, which stay as they are whatever it deduces.

    A rule that loops until they have moved would never return, so it is cut off.
    """

    def __init__(self, model: Model, rule: Propagator, shifts: dict[int, int]) -> None:
        super().__init__(model)
        self.shifts = shifts
        self.origin = max((model.releases[task] for task in shifts), default=0)
        self.room = sum(model.durations[task] + 10 * _STRIDE for task in shifts)
        self.reads: dict[tuple[int, bool], tuple[Quantity, int]] = {}  # by task, and whether it is the lowest
        self.deduced: list[Fact] = []
        self.calls_left = _CALLS_PER_TASK * max(1, len(shifts))
        with suppress(Failure, RuleError):  # a faulty rule is reported when it meets the search's bounds
            call(rule.name, rule.propagate, self)

    def precedence_behind(self, fact: Fact, source: int) -> list[Precedence]:
        """The one that sets this bound from the source's, if the rule has read that."""
        read = self.reads.get((source, fact.at_least))
        if read is None or source == fact.task or fact.task in self.model.optional:
            return []
        point, time = read
        if fact.at_least:
            return [Precedence(source, fact.task, fact.value - time, link=Link(f"{point}-{fact.quantity}"))]
        return [Precedence(fact.task, source, time - fact.value, link=Link(f"{fact.quantity}-{point}"))]

    def fail(self, because: Because = None) -> None:
        raise Failure

    def remember(self, key: Hashable, value: Any) -> None:
        raise Failure

    def recall(self, key: Hashable, default: Any = None) -> Any:
        raise Failure

    def _read(self, task: int, quantity: Quantity, lowest: bool, machine: int | None = None) -> int:
        self.calls_left -= 1
        if quantity is Quantity.RUNS or self.calls_left < 0:
            raise Failure
        start = self.origin + self.shifts.get(task, 0) + (0 if lowest else self.room)
        time = start + (self.model.durations[task] if quantity is Quantity.END else 0)
        self.reads[task, lowest] = quantity, time
        return time

    def _impose(self, fact: Fact, because: Because) -> None:
        if fact.quantity is not Quantity.RUNS:
            self.deduced.append(fact)
