"""The timetable of a level that some events draw on and others replenish."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.literals import mirror, negated
from dueline.engine.propagator import MODERATE, BoundsPropagator
from dueline.engine.store import DomainStore
from dueline.engine.vectors import INFINITY, filled, identity, sort_by

_NOBODY: Final = -1


@final
class Reservoir(BoundsPropagator):
    """At every time, the takes up to then come to at most `slack` more than the gives up to then.

    That is a store's floor; with the roles swapped it is the ceiling. The room at a time counts each give
    that may have happened and each take that must have. A take comes after any time with too little room for
    it, and a give is present and no later than any time that cannot do without it (Laborie, 2003, on
    timetabling). O(n log n), and for each event a walk through the tight stretches of its window.
    """

    def __init__(self, store: DomainStore, events: list[tuple[int, int, int, int]], slack: i64) -> None:
        """An event is (view, offset to its time, presence, amount). A take's amount is negative."""
        super().__init__(store.domains, store.tally("reservoir"), MODERATE)
        self.meter = store.meter
        self.count: i64 = len(events)
        self.view = vec[i64]([event[0] for event in events])
        self.offset = vec[i64]([event[1] for event in events])
        self.presence = vec[i64]([event[2] for event in events])
        self.amount = vec[i64]([event[3] for event in events])
        self.slack = slack
        self.largest: i64 = max([abs(event[3]) for event in events])
        self.order = identity(self.count)
        self.counts_from = filled(self.count, 0)
        # The stretches of time in which the room is less than the largest amount, both ends included.
        self.tight: i64 = 0
        self.first = filled(self.count + 1, 0)
        self.last = filled(self.count + 1, 0)
        self.room = filled(self.count + 1, 0)

    def views(self) -> list[int]:
        watched: list[int] = []
        for one in range(self.count):
            here = self.presence[one]
            watched += [
                self.view[one],
                mirror(self.view[one]),
                here if self.amount[one] < 0 else negated(here),
            ]
        return watched

    def propagate(self) -> bool:
        self.meter.spend(15 * self.count)
        self._survey()
        for stretch in range(self.tight):
            if self.room[stretch] < 0:
                return self.domains.fail(self._cause(_NOBODY, self.last[stretch]))
        for one in range(self.count):
            if not self.domains.is_false(self.presence[one]):
                if not (self._delay(one) if self.amount[one] < 0 else self._hasten(one)):
                    return False
        return True

    def _survey(self) -> None:
        domains, counts_from = self.domains, self.counts_from
        for one in range(self.count):
            counts_from[one] = INFINITY
            if self.amount[one] < 0 and domains.is_true(self.presence[one]):
                counts_from[one] = domains.upper(self.view[one]) + self.offset[one]
            elif self.amount[one] > 0 and not domains.is_false(self.presence[one]):
                counts_from[one] = domains.lower[self.view[one]] + self.offset[one]
        sort_by(self.order, self.count, counts_from)
        self.tight = 0
        since: i64 = -INFINITY
        room = self.slack
        for one in self.order:
            if counts_from[one] == INFINITY:
                break
            self._note(since, counts_from[one] - 1, room)
            since = counts_from[one]
            room += self.amount[one]
        self._note(since, INFINITY - 1, room)

    def _note(self, first: i64, last: i64, room: i64) -> None:
        if first <= last and room < self.largest:
            self.first[self.tight], self.last[self.tight], self.room[self.tight] = first, last, room
            self.tight += 1

    def _stretch_reaching(self, time: i64) -> i64:
        """The first of the tight stretches that do not end before this time."""
        low: i64 = 0
        high = self.tight
        while low < high:
            middle = (low + high) >> 1
            if self.last[middle] < time:
                low = middle + 1
            else:
                high = middle
        return low

    def _delay(self, take: i64) -> bool:
        """The room includes the take itself from `counts_from` on."""
        domains, view, offset = self.domains, self.view[take], self.offset[take]
        is_sure, earliest = self.counts_from[take] < INFINITY, domains.lower[view] + offset
        limit = self.counts_from[take] - 1
        stretch = min(self._stretch_reaching(limit), self.tight - 1)
        while earliest <= limit and stretch >= 0 and self.last[stretch] >= earliest:
            self.meter.spend(1)
            if self.room[stretch] + self.amount[take] < 0 and self.first[stretch] <= limit:
                time = min(limit, self.last[stretch])
                if is_sure:
                    return domains.raise_to(view, time + 1 - offset, self._cause(take, time))
                if domains.upper(view) + offset <= time:
                    return domains.set_false(self.presence[take], self._cause(take, time))
                break
            stretch -= 1
        return True

    def _hasten(self, give: i64) -> bool:
        domains, view, offset = self.domains, self.view[give], self.offset[give]
        here, earliest = self.presence[give], self.counts_from[give]
        latest = domains.upper(view) + offset if domains.is_true(here) else INFINITY
        if earliest == latest:
            return True
        for stretch in range(self._stretch_reaching(earliest), self.tight):
            self.meter.spend(1)
            time = max(earliest, self.first[stretch])
            if time >= latest:
                break
            if self.room[stretch] < self.amount[give]:
                cause = self._cause(give, time)
                return domains.raise_to(here, 1, cause) and domains.lower_to(view, time - offset, cause)
        return True

    def _cause(self, subject: i64, time: i64) -> i64:
        notes = self.domains.notes
        notes.push_pair(subject, time)
        return self.cause(notes.size - 2)

    def explain(self, view: i64, value: i64, hint: i64, event: i64) -> None:
        """Enough of the takes that had happened by the time, and of the gives that had not."""
        domains = self.domains
        subject, time = domains.notes.items[hint], domains.notes.items[hint + 1]
        self.meter.spend(12 * self.count)
        spare = -1 - self.slack
        for one in range(self.count):
            counts = one == subject or self._is_adverse(one, time, event)
            if counts == (self.amount[one] < 0):
                spare -= self.amount[one]
        for one in range(self.count):
            if one == subject:
                if self.amount[one] < 0 and view == self.view[one]:
                    domains.because(self.presence[one], 1)
                elif self.amount[one] < 0:
                    domains.because_at_most(self.view[one], time - self.offset[one])
            elif self._is_adverse(one, time, event):
                size = max(self.amount[one], -self.amount[one])
                if size <= spare:
                    spare -= size
                else:
                    self._blame(one, time, event)

    def _is_adverse(self, one: i64, time: i64, event: i64) -> bool:
        """Whether, before the event on the trail, a take was sure to be by this time, or a give not to."""
        domains, view, here = self.domains, self.view[one], self.presence[one]
        if self.amount[one] < 0:
            is_early = domains.upper_before(view, event) + self.offset[one] <= time
            return is_early and domains.bound_before(here, event) > 0
        is_late = domains.bound_before(view, event) + self.offset[one] > time
        return is_late or domains.bound_before(negated(here), event) > 0

    def _blame(self, one: i64, time: i64, event: i64) -> None:
        domains, view, limit = self.domains, self.view[one], time - self.offset[one]
        if self.amount[one] < 0:
            domains.because(self.presence[one], 1)
            domains.because_at_most(view, limit)
        elif domains.bound_before(view, event) > limit:
            domains.because(view, limit + 1)
        else:
            domains.because(negated(self.presence[one]), 1)
