"""A lower bound on the length of a tour, from the steps that are still possible."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.literals import mirror, negated
from dueline.engine.propagator import COSTLY, BoundsPropagator
from dueline.engine.store import DomainStore
from dueline.engine.vectors import INFINITY, filled

_NONE: Final = -1


@final
class TourLength(BoundsPropagator):
    """total >= the length of a tour from the last stop, the depot. A stop that is left out steps to itself.

    Two bounds add up, the second on the lengths that the first leaves over: the cheapest assignment of a next
    stop to each, and the cheapest way into each set of stops that would otherwise be a circle of its own,
    such as a family with no setups inside. A step whose remaining length does not fit is ruled out. O(n³).
    """

    def __init__(
        self, store: DomainStore, total: i64, size: i64, steps: list[int], lengths: list[int]
    ) -> None:
        """The step from i to j is at i * size + j."""
        super().__init__(store.domains, store.tally("tour-length"), COSTLY)
        self.redundant = True
        self.meter = store.meter
        self.total = total
        self.size = size
        self.steps = vec[i64](steps)
        self.lengths = vec[i64](lengths)
        self.longest: i64 = max(lengths)
        self.possible = filled(size * size, 0)
        self.rest = filled(size * size, 0)  # the reduced lengths: negative only on impossible steps
        self.bound: i64 = 0
        # By stop.
        self.previous, self.way_in = filled(size, 0), filled(size, 0)
        self.distance, self.settled, self.connected = filled(size, 0), filled(size, 0), filled(size, 0)

    def views(self) -> list[int]:
        return [mirror(self.total), *map(negated, self.steps)]

    def propagate(self) -> bool:
        self.meter.spend(12 * len(self.steps))
        for step in range(len(self.steps)):
            self.possible[step] = i64(not self.domains.is_false(self.steps[step]))
            self.rest[step] = self.lengths[step]
        self.bound = 0
        # With no tour left at all, the clauses on the steps will fail by themselves.
        return self._prune() if self._assign() and self._connect() else True

    def explain(self, view: i64, value: i64, hint: i64, event: i64) -> None:
        self.domains.recall_statement(hint)
        if view != self.total:
            self.domains.because_at_most(self.total, self.domains.upper_before(self.total, event))

    def _prune(self) -> bool:
        domains = self.domains
        hint: i64 = _NONE
        if self.bound > domains.lower[self.total]:
            hint = self._state()
            if not domains.raise_to(self.total, self.bound, self.cause(hint)):
                return False
        room = domains.upper(self.total) - self.bound
        for step in range(len(self.steps)):
            if self.rest[step] > room and self.possible[step]:
                hint = self._state() if hint == _NONE else hint
                if not domains.set_false(self.steps[step], self.cause(hint)):
                    return False
        return True

    def _state(self) -> i64:
        """The impossible steps that would lower the bound; or, for all from one stop, the step it takes."""
        domains, size = self.domains, self.size
        hint = domains.begin_statement()
        for row in range(0, size * size, size):
            taken: i64 = _NONE
            tempting: i64 = 0
            for step in range(row, row + size):
                tempting += i64(self.rest[step] < 0)
                if domains.is_true(self.steps[step]):
                    taken = step
            if tempting > 1 and taken != _NONE:
                domains.state(hint, self.steps[taken], 1)
                continue
            for step in range(row, row + size):
                if self.rest[step] < 0:
                    domains.state(hint, negated(self.steps[step]), 1)
        return hint

    def _take_off(self, first: i64, stride: i64, amount: i64) -> None:
        """From a row or a column, of which every tour has one step."""
        self.bound += amount
        for at in range(self.size if amount else 0):
            self.rest[first + at * stride] -= amount

    def _least(self, first: i64, stride: i64) -> i64:
        least: i64 = INFINITY
        for at in range(self.size):
            if self.possible[first + at * stride]:
                least = min(least, self.rest[first + at * stride])
        return 0 if least == INFINITY else least

    # The assignment

    def _assign(self) -> bool:
        """The Hungarian method. False if there is no assignment."""
        size = self.size
        for stop in range(size):
            self.previous[stop] = _NONE
            self._take_off(stop, size, self._least(stop, size))
        for stop in range(size):
            self._take_off(stop * size, 1, self._least(stop * size, 1))
            if not self._match(stop):
                return False
        return True

    def _match(self, source: i64) -> bool:
        """Give one more stop a next one, along the shortest path that alternates with the matching."""
        self._begin_search()
        reached = self._scan(source * self.size, 1, 0, _NONE)
        while reached != _NONE and self.previous[reached] != _NONE:
            reached = self._scan(self.previous[reached] * self.size, 1, self.distance[reached], reached)
        if reached == _NONE:
            return False
        length = self.distance[reached]
        self._take_off(source * self.size, 1, length)
        for stop in range(self.size):
            if self.settled[stop] and stop != reached:
                self._take_off(stop, self.size, self.distance[stop] - length)
                self._take_off(self.previous[stop] * self.size, 1, length - self.distance[stop])
        while reached != _NONE:
            earlier = self.way_in[reached]
            self.previous[reached] = source if earlier == _NONE else self.previous[earlier]
            reached = earlier
        return True

    def _begin_search(self) -> None:
        for stop in range(self.size):
            self.distance[stop] = INFINITY
            self.settled[stop] = 0

    def _scan(self, first: i64, stride: i64, distance: i64, origin: i64) -> i64:
        """A round of Dijkstra's method along a row or a column. Returns the stop that it settles."""
        self.meter.spend(6 * self.size)
        nearest: i64 = _NONE
        shortest: i64 = INFINITY
        for stop in range(self.size):
            if not self.settled[stop]:
                step = first + stop * stride
                if self.possible[step] and distance + self.rest[step] < self.distance[stop]:
                    self.distance[stop] = distance + self.rest[step]
                    self.way_in[stop] = origin
                if self.distance[stop] < shortest + i64(nearest != _NONE and self.previous[stop] == _NONE):
                    nearest, shortest = stop, self.distance[stop]  # of equally near ones, a free one
        if nearest != _NONE:
            self.settled[nearest] = 1
        return nearest

    # The ways in

    def _connect(self) -> bool:
        """Join each stop that must be visited to the depot. False if one cannot be."""
        size, depot = self.size, self.size - 1
        is_first = True
        for stop in range(size):
            self.connected[stop] = 0
        for stop in range(depot):
            if not (self.possible[stop * size + stop] or self.connected[stop]):
                if is_first:  # the depot is left only once, so it must not be the cheap way into every set
                    self._take_off(depot * size, 1, -self.longest)
                    is_first = False
                if not self._enter_sets_around(stop):
                    return False
                self._mark_connected()
        return True

    def _enter_sets_around(self, stop: i64) -> bool:
        """The stops within any distance short of the depot's form a set that the tour must enter."""
        size, depot, distance = self.size, self.size - 1, self.distance
        self._begin_search()
        distance[stop] = 0
        self.settled[stop] = 1
        reached = stop
        while reached != depot:
            reached = self._scan(reached, size, distance[reached], _NONE)
            if reached == _NONE:
                return False
        length = distance[depot]
        self.bound += length
        self.rest[stop * size + stop] -= length
        for head in range(size):
            for tail in range(size if distance[head] < length else 0):
                self.rest[tail * size + head] -= max(i64(0), min(distance[tail], length) - distance[head])
        return True

    def _mark_connected(self) -> None:
        """Those that the depot reaches by steps with no length left."""
        size, waiting = self.size, self.way_in
        for stop in range(size):
            self.connected[stop] = i64(stop == size - 1)
        waiting[0] = size - 1
        count: i64 = 1
        while count:
            self.meter.spend(2 * size)
            count -= 1
            row = waiting[count] * size
            for stop in range(size):
                if self.rest[row + stop] == 0 and self.possible[row + stop] and not self.connected[stop]:
                    self.connected[stop] = 1
                    waiting[count] = stop
                    count += 1
