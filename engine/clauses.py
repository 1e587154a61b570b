"""Clauses over bound literals, with two watches each.

A clause is stored as its negation, a nogood: literals that cannot all hold. That is the form conflict
analysis produces and reasons need. A nogood has at most one literal on each view.
"""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.domains import CLAUSE, SOURCE_BITS, Domains
from dueline.engine.literals import mirror, negation_value
from dueline.engine.vectors import Stack, enlarged, filled, sorted_indexes

# A clause is the offset of a record: these fields, then (view, value) pairs, the two watched ones first.
_END: Final = 0
_GLUE: Final = 1  # the number of decision levels it linked when learnt; 0 for a clause of the model
_LAST_USE: Final = 2
_RESUME: Final = 3  # where the last search for a new watch stopped
_LITERALS: Final = 4
_WATCHED: Final = 4  # the room that the two watched literals take

# A watch fires when its view reaches the threshold, unless the blocker shows the nogood cannot be met.
_THRESHOLD: Final = 0
_BLOCKER_VIEW: Final = 1
_BLOCKER_VALUE: Final = 2
_CLAUSE: Final = 3
_WATCH_SIZE: Final = 4

_KEPT_GLUE: Final = 3  # up to this, a clause is judged by its last use alone
_AGE_WHEN_USED: Final = 100  # in conflicts; lets the glue count among clauses that were just used


@final
class Clauses:
    def __init__(self, domains: Domains) -> None:
        self.domains = domains
        self.arena = Stack()
        self.learnt: i64 = 0
        self.clock: i64 = 0
        # All watch lists share one pool. A list that outgrows its place moves to the end.
        self.pool = filled(0, 0)
        self.pool_size: i64 = 0
        self.begin = filled(0, 0)
        self.end = filled(0, 0)
        self.limit = filled(0, 0)

    def store(self, literals: vec[i64], begin: i64, end: i64, glue: i64) -> i64:
        """Write down a nogood of two or more literals, unwatched."""
        arena = self.arena
        clause = arena.size
        arena.push_pair(clause + _LITERALS + end - begin, glue)
        arena.push_pair(self.clock, _WATCHED)
        for at in range(begin, end, 2):
            arena.push_pair(literals[at], literals[at + 1])
        if glue:
            self.learnt += 1
        return clause

    def learn(self, nogood: Stack, glue: i64) -> i64:
        """Add a nogood whose first two literals were the last to become true. Returns it as a cause."""
        self.clock += 1
        clause = self.store(nogood.items, 0, nogood.size, glue)
        self._watch_both(clause)
        return clause << SOURCE_BITS | CLAUSE

    def index(self) -> None:
        """Build the watch lists anew. Only at the root."""
        views = len(self.domains.lower)
        self.begin, self.end, self.limit = filled(views, 0), filled(views, 0), filled(views, 0)
        self.pool_size = 0
        clause: i64 = 0
        while clause < self.arena.size:
            self._watch_both(clause)
            clause = self.arena.items[clause + _END]

    def _watch_both(self, clause: i64) -> None:
        arena, first = self.arena.items, clause + _LITERALS
        self._watch(arena[first], arena[first + 1], arena[first + 2], arena[first + 3], clause)
        self._watch(arena[first + 2], arena[first + 3], arena[first], arena[first + 1], clause)

    def _watch(self, view: i64, value: i64, other_view: i64, other_value: i64, clause: i64) -> None:
        if self.end[view] == self.limit[view]:
            self._move_list(view)
        watch = self.end[view]
        self.pool[watch + _THRESHOLD] = value
        self.pool[watch + _BLOCKER_VIEW] = mirror(other_view)
        self.pool[watch + _BLOCKER_VALUE] = negation_value(other_value)
        self.pool[watch + _CLAUSE] = clause
        self.end[view] = watch + _WATCH_SIZE

    def _move_list(self, view: i64) -> None:
        begin, place = self.begin[view], self.pool_size
        size = self.end[view] - begin
        self.pool_size += 2 * size + 2 * _WATCH_SIZE
        if self.pool_size > len(self.pool):
            self.pool = enlarged(self.pool, self.pool_size)
        pool = self.pool
        for at in range(size):
            pool[place + at] = pool[begin + at]
        self.begin[view] = place
        self.end[view] = place + size
        self.limit[view] = self.pool_size

    def visit(self, view: i64, old_bound: i64) -> bool:
        """Wake the clauses watching the literals of this view that have become true since `old_bound`."""
        watch, end = self.begin[view], self.end[view]
        pool, lower = self.pool, self.domains.lower
        bound = lower[view]
        while watch < end:
            threshold = pool[watch + _THRESHOLD]
            if (
                threshold > bound
                or threshold <= old_bound
                or lower[pool[watch + _BLOCKER_VIEW]] >= pool[watch + _BLOCKER_VALUE]
            ):
                watch += _WATCH_SIZE
                continue
            clause = pool[watch + _CLAUSE]
            if self._watch_another(clause, view):
                pool = self.pool
                end -= _WATCH_SIZE
                self.end[view] = end
                for field in range(i64(_WATCH_SIZE)):
                    pool[watch + field] = pool[end + field]
                continue
            last_view = mirror(self.arena.items[clause + _LITERALS])
            last_value = negation_value(self.arena.items[clause + _LITERALS + 1])
            pool[watch + _BLOCKER_VIEW] = last_view
            pool[watch + _BLOCKER_VALUE] = last_value
            if not self.domains.raise_to(last_view, last_value, clause << SOURCE_BITS | CLAUSE):
                return False
            watch += _WATCH_SIZE
        return True

    def _watch_another(self, clause: i64, view: i64) -> bool:
        """Move the watch off `view` if needed and possible. The other watched literal ends up first."""
        arena, lower = self.arena.items, self.domains.lower
        first = clause + _LITERALS
        if arena[first] == view:
            _swap(arena, first, first + 2)
        if self.domains.is_refuted(arena[first], arena[first + 1]):
            return False
        resume, end = first + arena[clause + _RESUME], arena[clause + _END]
        found = _first_untrue(arena, lower, resume, end)
        if found == end:
            found = _first_untrue(arena, lower, first + _WATCHED, resume)
            if found == resume:
                return False
        arena[clause + _RESUME] = found - first
        _swap(arena, first + 2, found)
        self._watch(arena[first + 2], arena[first + 3], arena[first], arena[first + 1], clause)
        return True

    def explain(self, clause: i64, view: i64) -> None:
        arena = self.arena.items
        for at in range(clause + _LITERALS, arena[clause + _END], 2):
            if arena[at] != mirror(view):
                self.domains.because(arena[at], arena[at + 1])

    def note_use(self, clause: i64) -> None:
        self.arena.items[clause + _LAST_USE] = self.clock

    def forget(self, keep: i64) -> None:
        """Keep the model's clauses and the `keep` most useful learnt ones. Only at a root fixpoint."""
        old, size = self.arena.items, self.arena.size
        worst_kept = self._staleness_at_rank(keep)
        self.arena = Stack()
        self.learnt = 0
        literals = Stack()
        clause: i64 = 0
        while clause < size:
            glue = old[clause + _GLUE]
            wanted = glue == 0 or self._staleness(old, clause) < worst_kept
            if wanted and self.open_literals(old, clause + _LITERALS, old[clause + _END], literals):
                copy = self.store(literals.items, 0, literals.size, glue)
                self.arena.items[copy + _LAST_USE] = old[clause + _LAST_USE]
            clause = old[clause + _END]
        self.index()

    def open_literals(self, items: vec[i64], begin: i64, end: i64, found: Stack) -> bool:
        """Collect the literals that are not true yet; False if one is false, which makes the nogood idle."""
        lower = self.domains.lower
        found.size = 0
        for at in range(begin, end, 2):
            if self.domains.is_refuted(items[at], items[at + 1]):
                return False
            if lower[items[at]] < items[at + 1]:
                found.push_pair(items[at], items[at + 1])
        return True

    def _staleness(self, arena: vec[i64], clause: i64) -> i64:
        glue = arena[clause + _GLUE]
        age = self.clock - arena[clause + _LAST_USE] + _AGE_WHEN_USED
        return age * (1 if glue <= _KEPT_GLUE else glue * glue)

    def _staleness_at_rank(self, rank: i64) -> i64:
        if rank == 0:
            return 0
        arena, scores = self.arena.items, filled(self.learnt, 0)
        count: i64 = 0
        clause: i64 = 0
        while clause < self.arena.size:
            if arena[clause + _GLUE]:
                scores[count] = self._staleness(arena, clause)
                count += 1
            clause = arena[clause + _END]
        return scores[sorted_indexes(scores)[rank]]


def _first_untrue(arena: vec[i64], lower: vec[i64], begin: i64, end: i64) -> i64:
    for at in range(begin, end, 2):
        if lower[arena[at]] < arena[at + 1]:
            return at
    return end


def _swap(arena: vec[i64], first: i64, second: i64) -> None:
    view, value = arena[first], arena[first + 1]
    arena[first] = arena[second]
    arena[first + 1] = arena[second + 1]
    arena[second] = view
    arena[second + 1] = value
