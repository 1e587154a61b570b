"""Linear inequalities over the store's variables, each posted in the cheapest form that says it all."""

from collections import Counter
from collections.abc import Iterable
from math import gcd

from dueline.engine.literals import TRUE, at_most, mirror, negated, variable_of
from dueline.propagators.inequality import LinearInequality
from dueline.search.encoding.variables import TaskVariables

Terms = list[tuple[int, int]]
"""(view, factor)"""


def post_at_most(
    tasks: TaskVariables, terms: Iterable[tuple[int, int]], limit: int, guard: int = TRUE
) -> None:
    """If the guard is true, the (view, factor) terms add up to at most the limit.

    A propagator moves upper bounds only, so it is sure to reject a wrong sum only once the variables with a
    negative factor are fixed. The caller sees to that, and to the sum fitting 64 bits.
    """
    domains, store = tasks.domains, tasks.store
    terms, limit = _normalised(tasks, terms, limit, guard)
    store.meter.spend(100 * len(terms))
    excess = sum(weight * domains.upper(view) for view, weight in terms) - limit
    if excess <= 0 or domains.is_false(guard):
        return
    if sum(weight * domains.root[view] for view, weight in terms) > limit:
        tasks.any_of(negated(guard))
    elif len(terms) == 1:
        store.add_clause([(negated(guard), 1), at_most(terms[0][0], limit)])
    elif all(weight >= excess for _, weight in terms):  # it is enough that one is not at its highest
        store.add_clause([(negated(guard), 1), *(at_most(v, domains.upper(v) - 1) for v, _ in terms)])
    elif len(terms) == 2 and terms[0][1] == terms[1][1]:
        store.add_edge(terms[0][0], mirror(terms[1][0]), 1 - limit, guard)
    else:
        rule = LinearInequality(store, terms, limit, guard)
        store.add_propagator(rule, rule.views())


def post_at_least(
    tasks: TaskVariables, terms: Iterable[tuple[int, int]], limit: int, guard: int = TRUE
) -> None:
    post_at_most(tasks, ((view, -factor) for view, factor in terms), -limit, guard)


def over_variables(terms: Iterable[tuple[int, int]], limit: int) -> tuple[dict[int, int], int]:
    """The same inequality as a factor for each variable that counts in it, with no mirror among the views."""
    factors: Counter[int] = Counter()
    for view, factor in terms:
        if view == variable_of(view):
            factors[view] += factor
        else:  # a mirror is 1 minus its variable
            factors[mirror(view)] -= factor
            limit -= factor
    return {variable: factor for variable, factor in factors.items() if factor}, limit


def _normalised(
    tasks: TaskVariables, terms: Iterable[tuple[int, int]], limit: int, guard: int
) -> tuple[Terms, int]:
    """The same inequality with each open variable once, by the view that gives it a positive factor.

    The factors have no common divisor.
    """
    factors, limit = over_variables(terms, limit)
    limit -= factors.pop(variable_of(guard), 0) * (guard == variable_of(guard))  # it counts only if true
    kept, root = [], tasks.domains.root
    for variable, factor in factors.items():
        if root[variable] + root[mirror(variable)] == 1:  # fixed
            limit -= factor * root[variable]
        elif factor > 0:
            kept.append((variable, factor))
        elif factor < 0:
            kept.append((mirror(variable), -factor))
            limit -= factor
    divisor = gcd(*(factor for _, factor in kept)) or 1
    return [(view, factor // divisor) for view, factor in kept], limit // divisor
