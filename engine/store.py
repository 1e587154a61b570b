"""The store: variables, edges, clauses and propagators, propagated together to a fixpoint."""

from collections.abc import Callable
from typing import Final, final

from mypy_extensions import i64

from dueline.engine.clauses import Clauses
from dueline.engine.domains import (
    CAUSE,
    CLAUSE,
    DECISION,
    EDGE_CYCLE,
    EDGE_PUSH,
    EDGE_REFUTED,
    EVENT_SIZE,
    FIRST_PROPAGATOR,
    LAPS,
    OLD_BOUND,
    PREVIOUS,
    ROOT_FACT,
    SOURCE_BITS,
    SOURCE_MASK,
    VIEW,
    Domains,
)
from dueline.engine.edges import Edges
from dueline.engine.laps import Laps
from dueline.engine.literals import Literal, mirror, mirror_value, negated, negation
from dueline.engine.meter import Meter
from dueline.engine.propagator import BoundsPropagator, Tally
from dueline.engine.queue import Queue
from dueline.engine.vectors import INFINITY, Stack, filled

_STEPS_PER_EVENT: Final = 12
# One propagation may take this many events, and so many more for each view, before it counts as creeping.
_EVENTS_BEFORE_GIVING_UP: Final = 1_000_000
_EVENTS_PER_VIEW: Final = 20
_MOST_TRACES: Final = 4  # in one look for laps


class NoFixpoint(Exception):
    """One propagation kept creeping by small steps across a huge domain. The argument names the rule."""


@final
class DomainStore:
    """Add variables and constraints at the root, then alternate `decide`, `propagate` and `backtrack`.

    `check` is called now and then, inside propagation too, and stops the work by raising.
    """

    def __init__(self, check: Callable[[], None]) -> None:
        self.meter = Meter(check)
        self.domains = Domains()
        self.edges = Edges(self.domains, self.meter)
        self.clauses = Clauses(self.domains)
        self.queue = Queue()
        self.propagators: list[BoundsPropagator] = []
        self.tallies: dict[str, Tally] = {}
        self.trail_tally = Tally("precedences-and-clauses")
        self.tallies[self.trail_tally.name] = self.trail_tally
        self.consistent = True  # False once the root has failed
        self.thorough = True  # whether the redundant propagators run
        # Redundant propagators can creep in a circle with edges. After this many calls in one propagation
        # they rest, and the search goes on to an order in which the edges alone show the cycle.
        self.patience: i64 = INFINITY
        self.laps = Laps(self.edges, self.propagators)
        self.propagations: i64 = 0
        self.resting = Stack()  # the propagators that the last propagation has put off
        self.indexed = False
        # The next events for the edges and for the clauses, and by view the bound the clauses last saw.
        self.edge_head: i64 = 0
        self.clause_head: i64 = 0
        self.seen = filled(0, 0)

    # Building

    def tally(self, name: str) -> Tally:
        """The statistics shared by the rules of this name."""
        return self.tallies.setdefault(name, Tally(name))

    def add_edge(self, source: i64, target: i64, weight: i64, guard: i64) -> None:
        """If the Boolean `guard` is true, `target >= source + weight`."""
        self.indexed = False
        self.meter.spend(_STEPS_PER_EVENT)
        if source != target:
            self.edges.add(source, target, weight, guard)
        elif weight > 0:
            self.require(negated(guard), 1)

    def add_clause(self, literals: list[Literal]) -> None:
        """At least one of these (view, value) literals is true."""
        self.add_nogood([negation(literal) for literal in literals], 0)

    def add_nogood(self, literals: list[Literal], glue: i64) -> None:
        """These literals are not all true. With a positive `glue` the nogood may be forgotten again."""
        strongest: dict[int, int] = {}
        for view, value in literals:
            strongest[view] = max(value, strongest.get(view, value))
        given, nogood = Stack(), Stack()
        for view, value in strongest.items():
            given.push_pair(view, value)
        self.meter.spend(20 * given.size)
        if not self.clauses.open_literals(given.items, 0, given.size, nogood):
            return
        if nogood.size == 0:
            self.consistent = False
        elif nogood.size == 2:
            self.require_at_most(nogood.items[0], nogood.items[1] - 1)
        elif self.indexed and len(self.seen) == len(self.domains.lower):
            self.clauses.learn(nogood, glue)
        else:
            self.clauses.store(nogood.items, 0, nogood.size, glue)
            self.indexed = False

    def require(self, view: i64, value: i64) -> None:
        """At the root, make `view >= value` true for good."""
        if not self.domains.raise_to(view, value, ROOT_FACT):
            self.consistent = False

    def require_at_most(self, view: i64, value: i64) -> None:
        self.require(mirror(view), mirror_value(value))

    def add_propagator(self, rule: BoundsPropagator, views: list[int]) -> None:
        """Run the propagator once, and again whenever the lower bound of one of the views rises."""
        self.indexed = False
        rule.source = FIRST_PROPAGATOR + len(self.propagators)
        self.propagators.append(rule)
        self.queue.add(rule.priority, views)

    # Searching

    def decide(self, view: i64, value: i64) -> bool:
        """Open a level in which `view >= value`. Propagation must be at a fixpoint."""
        self.domains.open_level()
        return self.domains.raise_to(view, value, DECISION)

    def backtrack(self, level: i64) -> None:
        """Undo everything deeper than this level."""
        domains, seen, trail = self.domains, self.seen, self.domains.trail
        if level >= domains.level:
            return
        kept = domains.end_of_level(level)
        for event in range(domains.size - EVENT_SIZE, kept - 1, -EVENT_SIZE):
            seen[trail[event + VIEW]] = trail[event + OLD_BOUND]
        domains.undo_to(level)
        self.edge_head = self.clause_head = kept
        self.queue.clear()

    def propagate(self) -> bool:
        """Reach the fixpoint; False on a failure, whose details are then in `domains`.

        It falls short of the fixpoint while any propagator is `resting`.
        """
        domains = self.domains
        consistent = self.consistent and (self.indexed or self._index()) and self._reach_fixpoint()
        if domains.level == 0:
            self.consistent = consistent
            domains.settle_root()
            self.edge_head = self.clause_head = 0
        return consistent

    def _index(self) -> bool:
        """Lay out what was added, and let every edge and clause see the bounds as they are."""
        domains = self.domains
        views = len(domains.lower)
        self.edges.index()
        self.clauses.index()
        self.queue.index(views)
        self.seen = filled(views, 0)
        self.indexed = True
        for view in self.edges.sources_first():
            self.seen[view] = domains.root[view]
            self.meter.spend(_STEPS_PER_EVENT)
            if not self.edges.push_from(view, ROOT_FACT):
                return False
        return True

    def _reach_fixpoint(self) -> bool:
        domains = self.domains
        most = domains.size + EVENT_SIZE * (_EVENTS_BEFORE_GIVING_UP + _EVENTS_PER_VIEW * len(domains.lower))
        patience = self.patience if self.thorough else 0
        since = domains.size
        self.propagations += 1
        while self.resting.size:
            self.queue.enqueue(self.resting.pop())
        while True:
            self.trail_tally.begin(domains)
            if not self.trail_tally.end(domains, self._follow_trail()):
                return False
            waiting = self.queue.take()
            if waiting < 0:
                return True
            rule = self.propagators[waiting]
            if rule.redundant:
                patience -= 1
                if patience < 0:
                    continue
            if rule.may_rest and rule.propagation == self.propagations and rule.moves >= rule.calls_in_a_lap:
                if rule.moves == rule.calls_in_a_lap:
                    self.resting.push(waiting)
                    rule.moves += 1
                continue
            before = domains.size
            rule.tally.begin(domains)
            if not rule.tally.end(domains, rule.propagate()):
                return False
            if domains.size > before:
                if domains.size > most:
                    raise NoFixpoint(rule.tally.name)
                rule.moves = rule.moves + 1 if rule.propagation == self.propagations else 1
                rule.propagation = self.propagations
                if rule.moves >= rule.calls_in_a_lap and not rule.may_rest:
                    patience = 0  # what they add would hide the laps
                    if not self._skip_laps(rule, before, since):
                        return False

    def _skip_laps(self, rule: BoundsPropagator, before: i64, since: i64) -> bool:
        """Behind the bounds that the rule has just moved. It is tried whenever its moves have doubled."""
        domains, after = self.domains, self.domains.size
        if rule.moves & (rule.moves - 1):
            return True
        traces: i64 = 0
        for event in range(before, after, EVENT_SIZE):
            if traces < _MOST_TRACES and domains.trail[event + PREVIOUS] >= since:
                traces += 1
                if not self.laps.skip(event, since):
                    return False
        if domains.size > after:
            rule.moves = 0
        return True

    def _follow_trail(self) -> bool:
        """Edges settle first, so that clauses and propagators see each bound once, not at every step."""
        domains, edges, clauses = self.domains, self.edges, self.clauses
        while self.clause_head < domains.size:
            while self.edge_head < domains.size:
                event = self.edge_head
                self.edge_head += EVENT_SIZE
                view = domains.trail[event + VIEW]
                if domains.latest[view] == event:
                    self.meter.spend(
                        _STEPS_PER_EVENT + (edges.first_arc[view + 1] - edges.first_arc[view] >> 2)
                    )
                    if not (edges.switch_on(view) and edges.push_from(view, domains.trail[event + CAUSE])):
                        return False
            view = domains.trail[self.clause_head + VIEW]
            self.clause_head += EVENT_SIZE
            old_bound, bound = self.seen[view], domains.lower[view]
            if old_bound < bound:
                self.seen[view] = bound
                self.queue.wake(view)
                watches = clauses.end[view] - clauses.begin[view]
                if watches:
                    self.meter.spend(watches >> 2)
                    if not clauses.visit(view, old_bound):
                        return False
        return True

    def explain(self, view: i64, value: i64, cause: i64, event: i64) -> None:
        """Append to `domains.reason` literals, true before `event`, that imply `view >= value`."""
        source, hint = cause & SOURCE_MASK, cause >> SOURCE_BITS
        if source == EDGE_PUSH:
            self.edges.explain_push(hint, value)
        elif source == EDGE_REFUTED:
            self.edges.explain_refutation(hint, event)
        elif source == CLAUSE:
            self.clauses.explain(hint, view)
        elif source == EDGE_CYCLE or source == LAPS:
            self.domains.recall_statement(hint)
        else:
            self.propagators[source - FIRST_PROPAGATOR].explain(view, value, hint, event)
