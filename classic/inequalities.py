"""Whether linear inequalities have a solution, decided in fractions."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from dueline.classic.pace import Pace

_Line = dict[int, Fraction]
"""A basic variable as a sum of the others, by their coefficients."""

_STEPS_PER_FRACTION = 5


def satisfiable(rows: Sequence[tuple[Mapping[int, int], int]], pace: Pace) -> bool:
    """Whether some numbers keep each sum of coefficient * unknown at most the row's limit.

    The simplex method with Bland's rule. Unknowns are numbered from 0, and row i's sum is variable -1 - i.
    """
    limits = {-1 - index: Fraction(limit) for index, (_, limit) in enumerate(rows)}
    lines = {
        -1 - index: {unknown: Fraction(c) for unknown, c in terms.items() if c}
        for index, (terms, _) in enumerate(rows)
    }

    def exceeds(row: int) -> bool:
        """A sum that is not basic is at its limit, and an unknown that is not is at 0."""
        pace.tick(_STEPS_PER_FRACTION * len(lines[row]))
        return sum(c * limits.get(other, 0) for other, c in lines[row].items()) > limits[row]

    while (row := next(filter(exceeds, sorted(lines, reverse=True)), None)) is not None:
        entering = max((other for other, c in lines[row].items() if other >= 0 or c > 0), default=None)
        if entering is None:
            return False
        _pivot(lines, row, entering, pace)
    return True


def _pivot(lines: dict[int, _Line], leaving: int, entering: int, pace: Pace) -> None:
    line = lines.pop(leaving)
    pivot = line.pop(entering)
    solved = {other: -c / pivot for other, c in line.items()} | {leaving: 1 / pivot}
    for target in lines.values():
        if factor := target.pop(entering, 0):
            for other, c in pace.over(solved.items(), _STEPS_PER_FRACTION):
                target[other] = target.get(other, 0) + factor * c
                if not target[other]:
                    del target[other]
    if entering < 0:  # an unknown has no bound to break, so its line is not needed again
        lines[entering] = solved
