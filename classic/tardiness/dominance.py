"""Emmons' dominance rules for total tardiness."""

from collections.abc import Iterable
from itertools import permutations, product
from typing import NamedTuple

from dueline.classic.graphical.columns import job_columns


class Dominance(NamedTuple):
    """Some optimum keeps all the `arcs` (before, after), which are transitively closed.

    The optimum for the raised `dues` is below the true one by exactly the sum of the raises.
    """

    arcs: list[tuple[int, int]]
    dues: list[int]


def emmons_rules(durations: Iterable[int], dues: Iterable[int]) -> Dominance:
    """Precedences for one machine that starts at 0, with no weights, releases or other constraints.

    Let p_i <= p_j, and E_j and L_j be the earliest and latest ends of j under the arcs so far. Then i goes
    first if d_i <= max(E_j, d_j); failing that, j goes first if d_i + p_i >= L_j. Emmons (1969).
    """
    p, d = job_columns(durations, dues)
    jobs = range(len(p))
    before: list[set[int]] = [set() for _ in jobs]
    after: list[set[int]] = [set() for _ in jobs]
    earliest, latest = list(p), [sum(p)] * len(p)

    def link(first: int, second: int) -> None:
        for a, b in product(
            (before[first] - before[second]) | {first}, (after[second] - after[first]) | {second}
        ):
            if b not in after[a]:
                after[a].add(b)
                before[b].add(a)
                earliest[b] += p[a]
                latest[a] -= p[b]

    known = -1
    while known < (known := sum(map(len, after))):
        for i, j in permutations(jobs, 2):
            if p[i] <= p[j] and j not in after[i] and i not in after[j]:
                if d[i] <= max(earliest[j], d[j]):
                    link(i, j)
                elif d[i] + p[i] >= latest[j]:
                    link(j, i)
    return Dominance([(a, b) for a in jobs for b in sorted(after[a])], list(map(max, d, earliest)))
