"""The one kind of literal, `view >= value`, and the arithmetic that turns it round.

A variable x has two views: an even number for x itself, and the next odd number for its mirror, 1 - x. An
upper bound is a lower bound on the mirror. A Boolean is a variable in 0..1: its view stands for "true",
`view >= 1`, and its mirror for "false".

Compiled loops pass a view and a value separately, and the C compiler inlines the helpers for those.
Elsewhere a literal is a tuple.
"""

from typing import Final

from mypy_extensions import i64

TRUE: Final = 0
FALSE: Final = 1
MIRROR_BIT: Final = 1  # what tells a variable's two views apart

Literal = tuple[int, int]
"""(view, value): true if the view is at least the value."""


def mirror(view: i64) -> i64:
    """The view that rises as this one falls."""
    return view ^ MIRROR_BIT


def negated(boolean: i64) -> i64:
    """The Boolean that is true when this one is false."""
    return boolean ^ MIRROR_BIT


def variable_of(view: i64) -> i64:
    """Of a view and its mirror, the one for the variable itself."""
    return view & ~MIRROR_BIT


def mirror_value(value: i64) -> i64:
    """The value of the mirror when the view has this one."""
    return 1 - value


def negation_value(value: i64) -> i64:
    """`view >= value` is false exactly if `mirror(view) >= negation_value(value)`."""
    return 2 - value


def at_least(view: int, value: int) -> Literal:
    return view, value


def at_most(view: int, value: int) -> Literal:
    return view ^ MIRROR_BIT, 1 - value


def negation(literal: Literal) -> Literal:
    view, value = literal
    return at_most(view, value - 1)
