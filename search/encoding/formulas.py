"""Small formulas over Booleans and times, as clauses and edges."""

from itertools import combinations

from dueline.engine.literals import TRUE, at_least, at_most, negated
from dueline.engine.store import DomainStore

Point = tuple[int, int]
"""A time: (view, offset to add to it)."""


class Formulas:
    def __init__(self, store: DomainStore) -> None:
        self.store = store
        self.domains = store.domains
        self.decisions: list[int] = []  # the Booleans that the search must decide

    def new_decision(self) -> int:
        self.decisions.append(self.domains.new_boolean())
        return self.decisions[-1]

    def any_of(self, *booleans: int) -> None:
        self.store.add_clause([(boolean, 1) for boolean in booleans])

    def exactly_one(self, booleans: list[int]) -> None:
        self.any_of(*booleans)
        if len(booleans) <= 8:
            for first, second in combinations(booleans, 2):
                self.any_of(negated(first), negated(second))
            return
        # A ladder: each rung is true if any Boolean up to it is, which keeps the count of clauses linear.
        rung = booleans[0]
        for boolean in booleans[1:]:
            self.any_of(negated(rung), negated(boolean))
            below, rung = rung, self.domains.new_boolean()
            self.any_of(negated(below), rung)
            self.any_of(negated(boolean), rung)

    def both(self, first: int, second: int) -> int:
        """A Boolean that is true exactly when these two are."""
        if TRUE in (first, second) or first == second:
            return second if first == TRUE else first
        together: int = self.domains.new_boolean()
        self.any_of(negated(first), negated(second), together)
        self.any_of(negated(together), first)
        self.any_of(negated(together), second)
        return together

    def either(self, meet: int) -> tuple[int, int]:
        """Two new decisions, of which just one is true if `meet` is, and otherwise neither."""
        one = self.new_decision()
        if meet == TRUE:
            return one, negated(one)
        other = self.new_decision()
        self.any_of(negated(meet), one, other)
        self.any_of(negated(one), negated(other))
        self.any_of(negated(one), meet)
        self.any_of(negated(other), meet)
        return one, other

    def separate(self, earlier: Point, later: Point, gap: int, guard: int) -> None:
        """If the guard is true, `later` is at least `gap` after `earlier`."""
        self.store.add_edge(earlier[0], later[0], earlier[1] + gap - later[1], guard)

    def from_time(self, point: Point, time: int, guard: int) -> None:
        self.store.add_clause([(negated(guard), 1), at_least(point[0], time - point[1])])

    def by_time(self, point: Point, time: int, guard: int) -> None:
        self.store.add_clause([(negated(guard), 1), at_most(point[0], time - point[1])])
