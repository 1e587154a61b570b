"""From what a user states as one level of priority to a goal."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, Protocol, runtime_checkable

from dueline.instances.errors import ModelError
from dueline.instances.objectives import Goal, Objective, WeightedSum, goal_named
from dueline.instances.objectives.term import Term
from dueline.instances.values import integer


@runtime_checkable
class TermSource(Protocol):
    """Something of the user's that can be minimised, such as a linear expression."""

    def as_term(self, model: Any) -> Term:
        """Raises `ModelError` if it does not belong to this model."""


Level = Goal | str | TermSource | Mapping[Any, int]
"""A name, a sum written as "3*tardiness + makespan", an expression, or a mapping from those to factors."""

_SUMMAND = re.compile(r"(?:(?P<factor>[^*]*?)\s*\*\s*)?(?P<name>[^*]+)")
_WHOLE = re.compile(r"-?[0-9]{1,30}")


def stated_goal(level: Level, model: Any = None) -> Goal:
    """A sum that comes to one named term is that `Objective`. Only an expression needs the model."""
    if isinstance(level, Objective):
        return level
    return sum_of(_summands(level, model), model)


def sum_of(summands: Iterable[tuple[Term, int]], model: Any) -> Goal:
    factors: Counter[Term] = Counter()
    for term, factor in summands:
        factors[term] += factor
    kept = tuple((+factors).items())
    if not kept:
        raise ModelError("an objective needs at least one term with a factor above 0")
    named = next((objective for objective in Objective if objective.terms == kept), None)
    ticks = (model.time_scale.tick, model.time_scale.weight_tick) if model else (Fraction(1), Fraction(1))
    return named or WeightedSum(kept, ticks)


def levels_in(text: str) -> list[str]:
    """The levels in a line such as "3*tardiness + setup-time, makespan". Commas or spaces part them."""
    return re.sub(r"\s*([+*])\s*", r"\1", text).replace(",", " ").split()


def _summands(level: object, model: Any) -> Iterator[tuple[Term, int]]:
    if isinstance(level, Goal):
        yield from level.factors if isinstance(level, WeightedSum) else level.terms
    elif isinstance(level, TermSource):
        yield level.as_term(model), 1
    elif isinstance(level, str):
        for text in level.split("+"):
            yield from _multiple(*_parsed(text.strip(), level), model)
    elif isinstance(level, Mapping):
        for part, factor in level.items():
            yield from _multiple(part, factor, model)
    else:
        raise ModelError(
            f"unknown objective {level!r}; give a name ({', '.join(Objective)}) or a mapping from names to "
            "factors, and each level of priority as an argument of its own"
        )


def _multiple(part: object, factor: object, model: Any) -> Iterator[tuple[Term, int]]:
    summands = list(_summands(part, model))
    times = integer(factor, f"the factor of {part}", 0)
    return ((term, times * own) for term, own in summands)


def _parsed(text: str, whole: str) -> tuple[Goal, object]:
    """(objective, factor). A factor that is no integer stays text, to be refused as any other would be."""
    match = _SUMMAND.fullmatch(text)
    if match is None or match["name"][0].isdigit():
        raise ModelError(f"unknown objective {whole!r}; write a sum like 3*tardiness + makespan")
    factor = "1" if match["factor"] is None else match["factor"]
    return goal_named(match["name"]), int(factor) if _WHOLE.fullmatch(factor) else factor
