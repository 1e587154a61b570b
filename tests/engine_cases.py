"""Random clauses and edges over a few variables, and plain models of what the engine must make of them.

A box is a list of lower bounds by view. The arithmetic of views is written out here, not imported.
"""

from itertools import product
from random import Random

from dueline.engine.domains import CAUSE, EVENT_SIZE, VIEW
from dueline.engine.store import DomainStore


def opposite(literal):
    view, value = literal
    return view ^ 1, 2 - value


def holds(box, literal):
    return box[literal[0]] >= literal[1]


def is_empty(box):
    return any(box[view] + box[view + 1] > 1 for view in range(0, len(box), 2))


def narrowed(box, literals):
    box = list(box)
    for view, value in literals:
        box[view] = max(box[view], value)
    return box


class Puzzle:
    """A clause is a list of literals on different variables. An edge is (source, target, weight, guard)."""

    def __init__(self, seed, *, booleans=5, integers=3, largest=3, clauses=0, edges=0, width=(3, 3)):
        self.random = random = Random(seed)
        self.store = DomainStore(lambda: None)
        self.domains = self.store.domains
        self.largest, self.width = largest, width
        self.booleans = [self.domains.new_boolean() for _ in range(booleans)]
        self.integers = [self.domains.new_variable(0, largest) for _ in range(integers)]
        self.variables = self.booleans + self.integers
        self.first_box = list(self.domains.lower)
        self.clauses = [self.draw_clause() for _ in range(clauses)]
        self.edges = [
            (*random.sample(self.integers, 2), random.randint(-2, 2), self.literal(boolean)[0])
            for boolean in random.choices(self.booleans, k=edges)
        ]
        for clause in self.clauses:
            self.store.add_clause(clause)
        for edge in self.edges:
            self.store.add_edge(*edge)

    def literal(self, variable):
        literal = (variable, self.random.randint(1, 1 if variable in self.booleans else self.largest))
        return literal if self.random.random() < 0.5 else opposite(literal)

    def draw_clause(self):
        return [self.literal(v) for v in self.random.sample(self.variables, self.random.randint(*self.width))]

    def open_literal(self):
        """One that is neither true nor false in the store; None if all is fixed."""
        lower, upper = self.domains.lower, self.domains.upper
        views = [view for v in self.variables for view in (v, v ^ 1) if lower[view] < upper(view)]
        if not views:
            return None
        view = self.random.choice(views)
        return view, self.random.randint(lower[view] + 1, upper(view))

    def closure(self, literals):
        """The box that Bellman-Ford and unit propagation reach from these literals; None if it is empty."""
        box, before = narrowed(self.first_box, literals), None
        while box != before:
            if is_empty(box):
                return None
            box, before = narrowed(box, [*self._by_edges(box), *self._by_clauses(box)]), box
        return box

    def _by_edges(self, box):
        for source, target, weight, guard in self.edges:
            if box[guard] > 0:
                yield target, box[source] + weight
                yield source ^ 1, box[target ^ 1] + weight
            elif box[source] + weight > 1 - box[target ^ 1]:
                yield guard ^ 1, 1

    def _by_clauses(self, box):
        for clause in self.clauses:
            alive = [literal for literal in clause if not holds(box, opposite(literal))]
            if len(alive) <= 1:
                yield (alive or clause)[0]

    def solutions(self):
        """By enumeration, each as a box of one point."""
        ranges = [range(2)] * len(self.booleans) + [range(self.largest + 1)] * len(self.integers)
        points = ([bound for x in (1, *values) for bound in (x, 1 - x)] for values in product(*ranges))
        return [
            point
            for point in points
            if all(any(holds(point, literal) for literal in clause) for clause in self.clauses)
            and all(point[t] >= point[s] + weight for s, t, weight, guard in self.edges if point[guard])
        ]

    def walk(self, moves, at_root=lambda: None):
        """Decide and backtrack at random. Yields (decisions, consistent) after each propagation."""
        decisions, consistent = [], self.store.propagate()
        for _ in range(moves):
            yield decisions, consistent
            literal = self.open_literal() if consistent else None
            if literal is not None and self.random.random() < 0.85:
                decisions.append(literal)
                self.store.decide(*literal)
            elif decisions:
                del decisions[self.random.randrange(len(decisions)) :]
                self.store.backtrack(len(decisions))
                if not decisions:
                    at_root()
            consistent = self.store.propagate()

    def reasons(self):
        """(literal, reason, box before it) for each deduction of the deepest level."""
        domains = self.domains
        first = domains.end_of_level(domains.level - 1) + EVENT_SIZE if domains.level else domains.size
        for event in range(first, domains.size, EVENT_SIZE):
            view = domains.trail[event + VIEW]
            value = domains.bound_before(view, event + EVENT_SIZE)
            domains.reason.size = 0
            self.store.explain(view, value, domains.trail[event + CAUSE], event)
            before = [domains.bound_before(other, event) for other in range(len(domains.lower))]
            yield (view, value), domains.reason.pairs(0), before


def check_walk(puzzle, moves, at_root=lambda: None):
    """Each fixpoint is the plain one, and each reason was true in time and implies what it explains."""
    for decisions, consistent in puzzle.walk(moves, at_root):
        assert (list(puzzle.domains.lower) if consistent else None) == puzzle.closure(decisions)
        for literal, reason, before in puzzle.reasons():
            assert all(holds(before, premise) for premise in reason)
            assert puzzle.closure([*reason, opposite(literal)]) is None
