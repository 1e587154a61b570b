"""A linear inequality, switched on by a Boolean."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.domains import EVENT_SIZE, OLD_BOUND, PREVIOUS, VIEW
from dueline.engine.literals import negation_value
from dueline.engine.propagator import CHEAP, BoundsPropagator, Deduction, Repeat, in_ratio
from dueline.engine.store import DomainStore
from dueline.engine.vectors import Stack, sorted_indexes

_CALLS_IN_A_LAP: Final = 32
_SHORT: Final = 48  # terms; so few are quicker to add up afresh
_STEPS_PER_LOOK_UP: Final = 8  # of a view's weight, against adding one term
# A checkpoint is the offset of a record: the room at some length of the trail, while a level is open.
_LEVEL: Final = 0
_SERIAL: Final = 1
_EVENTS: Final = 2
_ROOM: Final = 3
_CHECKPOINT_SIZE: Final = 4


@final
class LinearInequality(BoundsPropagator):
    """If `guard` is true, the weighted views add up to at most `limit`.

    The room that the lower bounds leave caps each view, and with no room the guard is false. A long sum
    costs what has changed since the last call, plus the terms that could use up the room.
    """

    def __init__(self, store: DomainStore, terms: list[tuple[int, int]], limit: i64, guard: i64) -> None:
        """A term is (view, weight). Weights are positive, and no variable comes twice, the guard included."""
        super().__init__(store.domains, store.tally("linear"), CHEAP)
        self.may_repeat, self.calls_in_a_lap = True, _CALLS_IN_A_LAP
        self.meter = store.meter
        root = store.domains.root
        widths = {view: weight * (store.domains.upper(view) - root[view]) for view, weight in terms}
        terms = sorted(terms, key=lambda term: -widths[term[0]])
        self.width = vec[i64]([widths[term[0]] for term in terms])  # how much each can add, falling
        self.view = vec[i64]([term[0] for term in terms])
        self.weight = vec[i64]([term[1] for term in terms])
        self.by_view = sorted_indexes(self.view)
        self.checkpoints = Stack()
        self.limit = limit
        self.guard = guard

    def views(self) -> list[int]:
        return [*self.view, self.guard]

    def propagate(self) -> bool:
        domains, lower, view, count = self.domains, self.domains.lower, self.view, len(self.view)
        if domains.is_false(self.guard):
            return True
        room = self._room_afresh() if count <= _SHORT or domains.level == 0 else self._room_kept()
        if room < 0:
            return domains.set_false(self.guard, self.cause(count))
        if domains.is_true(self.guard):
            term: i64 = 0
            while term < count and self.width[term] > room:
                least = lower[view[term]]
                if (domains.upper(view[term]) - least) * self.weight[term] > room:
                    domains.lower_to(view[term], least + room // self.weight[term], self.cause(term))
                term += 1
            self.meter.spend(2 * term)
        return True

    def _room_afresh(self) -> i64:
        lower, view, room = self.domains.lower, self.view, self.limit
        self.meter.spend(2 * len(view))
        for term in range(len(view)):
            room -= self.weight[term] * lower[view[term]]
        return room

    def _room_kept(self) -> i64:
        """From the last checkpoint that no backtrack has passed, if little has happened since."""
        domains, marks = self.domains, self.checkpoints
        last = marks.size - _CHECKPOINT_SIZE
        while last >= 0 and not self._still_holds(last):
            last -= _CHECKPOINT_SIZE
        events = (domains.size - marks.items[last + _EVENTS]) // EVENT_SIZE if last >= 0 else len(self.view)
        if _STEPS_PER_LOOK_UP * events < len(self.view):
            room = marks.items[last + _ROOM] - self._rise_since(marks.items[last + _EVENTS])
        else:
            room = self._room_afresh()
        is_same_level = last >= 0 and marks.items[last + _LEVEL] == domains.level
        marks.size = last if is_same_level else last + _CHECKPOINT_SIZE
        marks.push_pair(domains.level, domains.serials.items[domains.level])
        marks.push_pair(domains.size, room)
        return room

    def _still_holds(self, checkpoint: i64) -> bool:
        domains, marks = self.domains, self.checkpoints.items
        level = marks[checkpoint + _LEVEL]
        return level <= domains.level and domains.serials.items[level] == marks[checkpoint + _SERIAL]

    def _rise_since(self, first: i64) -> i64:
        domains, trail = self.domains, self.domains.trail
        self.meter.spend(2 * _STEPS_PER_LOOK_UP * (1 + (domains.size - first) // EVENT_SIZE))
        rise: i64 = 0
        for event in range(first, domains.size, EVENT_SIZE):
            if trail[event + PREVIOUS] < first:
                view = trail[event + VIEW]
                rise += self._weight_of(view) * (domains.lower[view] - trail[event + OLD_BOUND])
        return rise

    def _weight_of(self, view: i64) -> i64:
        """0 if it is not in the sum."""
        low: i64 = 0
        high = len(self.view) - 1
        while low < high:
            middle = (low + high) >> 1
            if self.view[self.by_view[middle]] < view:
                low = middle + 1
            else:
                high = middle
        term = self.by_view[low]
        return self.weight[term] if self.view[term] == view else 0

    def repeat(self, step: Deduction, gain: int) -> Repeat | None:
        weight = self._weight_of(step.premise)
        if not weight or step.hint == len(self.view):
            return None
        return in_ratio(self.weight[step.hint], weight)

    def explain(self, view: i64, value: i64, hint: i64, event: i64) -> None:
        """What the other terms have to spare goes into weakening their literals, the last terms' first."""
        domains, count = self.domains, len(self.view)
        self.meter.spend(5 * count)
        spare = -1 - self.limit
        if hint < count:
            domains.because(self.guard, 1)
            spare += self.weight[hint] * negation_value(value)
        for term in range(count):
            if term != hint:
                spare += self.weight[term] * domains.bound_before(self.view[term], event)
        for term in range(count - 1, -1, -1):
            if term != hint:
                bound = domains.bound_before(self.view[term], event)
                given_up = min(bound - domains.root[self.view[term]], spare // self.weight[term])
                spare -= given_up * self.weight[term]
                domains.because(self.view[term], bound - given_up)
