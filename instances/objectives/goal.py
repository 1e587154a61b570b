"""A goal: the weighted sum of terms that is minimised at one level of priority."""

import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from math import gcd, lcm
from typing import Protocol

import attrs

from dueline.instances.entities import TaskTable
from dueline.instances.errors import ModelError
from dueline.instances.objectives.maxima import Maximum
from dueline.instances.objectives.term import EndTerm, Term, Unit
from dueline.instances.timing import Timing
from dueline.instances.values import integer

_WORD = re.compile(r"\w[\w()-]*")


class Goal:
    """What can be said of any goal, from its `terms`: each with its factor, which is positive."""

    __slots__ = ()

    @property
    def terms(self) -> tuple[tuple[Term, int], ...]:
        raise NotImplementedError

    @property
    def sole_term(self) -> Term | None:
        """The term, if the goal is just that."""
        (term, factor), *others = self.terms
        return term if factor == 1 and not others else None

    @property
    def is_regular(self) -> bool:
        return all(term.regular for term, _ in self.terms)

    @property
    def is_maximum(self) -> bool:
        """Whether it is the makespan or the maximum lateness alone."""
        return isinstance(self.sole_term, Maximum)

    @property
    def needs_due_dates(self) -> bool:
        return any(term.needs_due_dates for term, _ in self.terms)

    @property
    def unit(self) -> Unit | None:
        """None if the terms' units differ."""
        first, *others = {term.unit for term, _ in self.terms}
        return None if others else first

    def step(self, tick: Fraction, weight_tick: Fraction) -> Fraction:
        """What 1 of its value is to the user, given what a time and a weight of 1 are."""
        return self.terms[0][0].unit.step(tick, weight_tick)

    def restricted(self, place: Mapping[int, int]) -> "Goal":
        """For a model with only some of the tasks, at these new indexes."""
        return self


@attrs.frozen
class WeightedSum(Goal):
    """The `factors` weigh the terms as the user sees them, whatever the `ticks` of time and weight are."""

    factors: tuple[tuple[Term, int], ...]
    ticks: tuple[Fraction, Fraction] = attrs.field(default=(Fraction(1), Fraction(1)), eq=False, repr=False)

    def __attrs_post_init__(self) -> None:
        if not self.factors:
            raise ModelError("an objective needs at least one term")
        for term, factor in self.factors:
            if not isinstance(term, Term):
                raise ModelError(f"unknown term {term!r} in an objective")
            integer(factor, f"the factor of {term.name}", 1)

    @cached_property
    def terms(self) -> tuple[tuple[Term, int], ...]:
        step = self.step(*self.ticks)
        return tuple(
            (term, int(factor * term.unit.step(*self.ticks) / step)) for term, factor in self.factors
        )

    def step(self, tick: Fraction, weight_tick: Fraction) -> Fraction:
        """The largest of which the step of every term is a whole multiple."""
        steps = [term.unit.step(tick, weight_tick) for term, _ in self.factors]
        return Fraction(gcd(*(s.numerator for s in steps)), lcm(*(s.denominator for s in steps)))

    def restricted(self, place: Mapping[int, int]) -> Goal:
        return attrs.evolve(self, factors=tuple((t.restricted(place), factor) for t, factor in self.factors))

    def __str__(self) -> str:
        if self.sole_term is not None:
            return str(self.sole_term)
        parts = ((str(term) if _WORD.fullmatch(str(term)) else f"({term})", f) for term, f in self.factors)
        return " + ".join(text if factor == 1 else f"{factor}*{text}" for text, factor in parts)


def terms_of(goals: Iterable[Goal]) -> list[Term]:
    """All that the goals are made of, without the factors."""
    return [term for goal in goals for term, _ in goal.terms]


class _Scheduled(Timing, Protocol):
    @property
    def model(self) -> TaskTable: ...


def objective_value(schedule: _Scheduled, goal: Goal) -> int:
    return sum(factor * term.value(schedule.model, schedule) for term, factor in goal.terms)


def task_due_dates(model: TaskTable, goal: Goal) -> list[int | None]:
    """The date that each task's end is measured against, by a goal that is one term on ends."""
    term = goal.sole_term
    if not isinstance(term, EndTerm):
        raise ModelError(f"the objective {goal} measures no task against one date")
    return term.due_dates(model)
