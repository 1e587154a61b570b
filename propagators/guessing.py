"""Finds the precedences that a user's rule states, by running it once on times that know their origin.

A rule that sets one task's bound to another's plus a constant, without having looked at any time in another
way, does so for every finished schedule. So every allowed schedule obeys that precedence. The engine can
then see a cycle through the rule, and local search can respect it.
"""

import operator
from collections.abc import Callable, Hashable
from contextlib import suppress
from typing import Any

from dueline.instances.entities import Link, Precedence, Task
from dueline.instances.errors import RuleError
from dueline.instances.model import Model
from dueline.instances.values import MAX_VALUE
from dueline.propagators.propagator import Propagator, call
from dueline.propagators.rule_store import Because, Fact, Failure, Quantity, Store


def stated_precedences(model: Model, rule: Propagator) -> list[Precedence]:
    if rule.stateful or any(model.index_of(task) in model.optional for task in rule.tasks):
        return []
    trace = _Trace(model)
    with suppress(Failure, RuleError):  # a faulty rule is reported when it meets real bounds
        call(rule.name, rule.propagate, trace)
    return list(dict.fromkeys(trace.precedences))


class _Time:
    """A task's start or end, plus `offset`. Any use but shifting it acts on `value`, and ends the trace."""

    def __init__(self, trace: "_Trace", task: int, quantity: Quantity, value: int, offset: int = 0) -> None:
        self.trace = trace
        self.task = task
        self.quantity = quantity
        self.value = value
        self.offset = offset

    def revealed(self) -> int:
        self.trace.general = False
        return self.value + self.offset

    def __add__(self, other: Any) -> Any:
        if type(other) is not int:
            return self.revealed() + other
        return _Time(self.trace, self.task, self.quantity, self.value, self.offset + other)

    __radd__ = __add__

    def __sub__(self, other: Any) -> Any:
        return self + -other

    @property  # type: ignore[misc]
    def __class__(self) -> type:  # what `isinstance` asks
        return type(self.revealed())

    def __getattr__(self, name: str) -> Any:
        return getattr(self.revealed(), name)


def _revealing(function: Callable[..., Any], reflected: bool = False) -> Callable[..., Any]:
    def method(time: _Time, *others: Any) -> Any:
        return function(*others, time.revealed()) if reflected else function(time.revealed(), *others)

    return method


def _act_as_an_integer() -> None:
    arithmetic = ("mul", "floordiv", "truediv", "mod", "pow", "lshift", "rshift", "and", "or", "xor")
    comparisons = ("eq", "ne", "lt", "le", "gt", "ge")
    for name in (*arithmetic, *comparisons, "neg", "pos", "abs", "invert", "index"):
        setattr(_Time, f"__{name}__", _revealing(getattr(operator, f"__{name}__")))
    for name in (*arithmetic, "sub"):
        setattr(_Time, f"__r{name}__", _revealing(getattr(operator, f"__{name}__"), reflected=True))
    conversions: tuple[Any, ...] = (bool, int, float, hash, str, repr, format, round, divmod)
    for function in conversions:
        setattr(_Time, f"__{function.__name__}__", _revealing(function))


_act_as_an_integer()


class _Trace(Store):
    """`general` holds while the rule's course cannot have depended on any value."""

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.general = True
        self.precedences: list[Precedence] = []

    def fail(self, because: Because = None) -> None:
        raise Failure

    def remember(self, key: Hashable, value: Any) -> None:
        raise Failure

    def recall(self, key: Hashable, default: Any = None) -> Any:
        raise Failure

    def _fact(self, task: Task, quantity: Quantity, at_least: bool, time: Any) -> Fact:
        return Fact(self.model.index_of(task), quantity, at_least, time)

    def _read(self, task: int, quantity: Quantity, lowest: bool, machine: int | None = None) -> Any:
        if quantity is Quantity.RUNS or task in self.model.optional or not self.general:
            raise Failure
        start = self.model.releases[task]
        return _Time(self, task, quantity, start + self.model.durations[task] * (quantity is Quantity.END))

    def _impose(self, fact: Fact, because: Because) -> None:
        time: object = fact.value
        if not self.general:
            raise Failure
        if type(time) is not _Time or time.task == fact.task or fact.task in self.model.optional:
            return
        first, second = (time, fact) if fact.at_least else (fact, time)
        lag = time.offset if fact.at_least else -time.offset
        if time.trace is self and abs(lag) <= MAX_VALUE:
            link = Link(f"{first.quantity}-{second.quantity}")
            self.precedences.append(Precedence(first.task, second.task, lag, None, link))
