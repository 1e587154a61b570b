"""A list schedule that minds stores and fills batches. Whichever task can start first goes next.

It also minds releases, plain precedences, machines with their setups and breaks, and extras. It skips
optional tasks, and ignores all else.
"""

from bisect import bisect_left, insort
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import islice
from typing import NamedTuple

from dueline.engine.vectors import INFINITY
from dueline.instances.constraint import start_windows
from dueline.instances.constraints.batches import Batches
from dueline.instances.entities import NO_MACHINE, Mode
from dueline.instances.model import Model
from dueline.instances.schedule import Schedule
from dueline.propagators.calendar import Calendar
from dueline.search.drafts.ledger import StoreLedgers
from dueline.search.exact.precedence_graph import Pacer, successors_of

_MOST_LOOKS = 20_000  # at candidates, in a whole draft
_FEWEST_CANDIDATES = 3
_MOST_SCANNED = 1000  # of the ready tasks, for candidates or for the mates of a batch


class Booking(NamedTuple):
    start: int
    end: int
    task: int
    mode: Mode
    extras: tuple[int, ...]


class Drafter:
    def __init__(self, model: Model, paced: Pacer) -> None:
        self.model, self.paced = model, paced
        self.batches, self.ledgers = model.constraints.table(Batches), StoreLedgers(model)
        self.claims = cache(self.ledgers.claims)
        self.calendars = {host: Calendar(breaks) for host, breaks in model.breaks.items() if breaks}
        self.successors = successors_of(model, paced)
        self.heads = list(model.releases)
        for task, (earliest, _) in start_windows(model).items():
            self.heads[task] = max(self.heads[task], earliest)
        self.waits = [0] * model.size  # for how many predecessors
        for after, _ in (arc for arcs in self.successors for arc in arcs):
            self.waits[after] += 1
        sure = (task for task in range(model.size) if task not in model.optional)
        self.ready = sorted((task for task in sure if not self.waits[task]), key=self._rank)
        self.last: dict[int, Booking] = {}  # by machine
        self.booked: list[Booking] = []

    def draft(self) -> Schedule:
        width = max(_FEWEST_CANDIDATES, _MOST_LOOKS // (self.model.size + 1))
        while self.ready:
            offers = list(islice(self._offers(covered_only=True), width))
            first = min(
                offers or islice(self._offers(covered_only=False), width), key=lambda offer: offer.start
            )
            self._book_all([first, *self._mates(first)])
        return self._schedule()

    def _rank(self, task: int) -> tuple[int, int, int, int]:
        """The most urgent first, and then the longest, which leaves the least slack in a batch."""
        model = self.model
        date = min(
            (date for date in (model.deadlines[task], model.dues[task]) if date is not None), default=INFINITY
        )
        return date, model.releases[task], -model.durations[task], task

    def _scanned(self) -> Iterable[int]:
        return self.paced(islice(self.ready, _MOST_SCANNED))

    def _offers(self, covered_only: bool) -> Iterator[Booking]:
        """For each ready task, the mode in which it ends first."""
        for task in self._scanned():
            modes = (m for m in self.model.modes_of(task) if not covered_only or self._is_covered(task, m))
            if offer := min(
                (self._offer(task, mode) for mode in modes), key=lambda one: one.end, default=None
            ):
                yield offer

    def _is_covered(self, task: int, mode: Mode) -> bool:
        fits = self.batches.size_of(task) <= self.batches.limits.get(mode.machine, INFINITY)
        return fits and all(n <= 0 or ledger.covers(n) for ledger, n, _ in self.claims(task, mode))

    def _ready_time(self, task: int, mode: Mode) -> int:
        claims = self.claims(task, mode)
        times = (ledger.time_for(n) - at_end * mode.duration for ledger, n, at_end in claims if n > 0)
        return max([self.heads[task], *times])

    def _free_time(self, machine: int, task: int) -> int:
        last = self.last.get(machine)
        setup = self.model.setup_time(machine, None if last is None else last.task, task)
        return (setup or -INFINITY) if last is None else last.end + setup

    def _offer(self, task: int, mode: Mode) -> Booking:
        extras: list[int] = []
        for need in mode.needs:
            unused = (machine for machine in need.machines if machine not in extras)
            extras += sorted(unused, key=lambda machine: self._free_time(machine, task))[: need.count]
        start = max(
            self._ready_time(task, mode), *(self._free_time(m, task) for m in (mode.machine, *extras))
        )
        return Booking(*self._around_breaks(task, mode, start), task, mode, tuple(extras))

    def _around_breaks(self, task: int, mode: Mode, start: int) -> tuple[int, int]:
        """The start and the end. Breaks that leave no way are ignored."""
        if mode.duration and (calendar := self.calendars.get(mode.machine)):
            pauses = task in self.model.pausing
            later = calendar.next_working(start) if pauses else calendar.next_fit(start, mode.duration)
            if (end := calendar.end_of_work(later, mode.duration)) < INFINITY:
                return later, end
        return start, start + mode.duration

    def _mates(self, first: Booking) -> list[Booking]:
        """Those that are ready in time, are no longer, and fit the batch that `first` opens."""
        model, machine, mates = self.model, first.mode.machine, []
        if machine not in self.batches.limits or not first.mode.duration:
            return []
        room = self.batches.limits[machine] - self.batches.size_of(first.task)
        for task in self._scanned():
            size = self.batches.size_of(task)
            if (
                size <= room
                and task != first.task
                and model.families.get(task) == model.families.get(first.task)
            ):
                if mode := next((m for m in model.modes_of(task) if self._can_join(task, m, first)), None):
                    mates.append(first._replace(task=task, mode=mode, extras=()))
                    room -= size
        return mates

    def _can_join(self, task: int, mode: Mode, first: Booking) -> bool:
        length, greatest = first.end - first.start, mode.greatest_length
        return (
            mode.machine == first.mode.machine
            and mode.duration <= length <= (length if greatest is None else greatest)
            and not mode.needs
            and self._is_covered(task, mode)
            and self._ready_time(task, mode) <= first.start
        )

    def _book_all(self, bookings: list[Booking]) -> None:
        """A mate drops out if those before it have used up what it counted on."""
        first = bookings[0]
        for booking in bookings:
            if booking is first or self._can_join(booking.task, booking.mode, first):
                self._book(booking)

    def _book(self, booking: Booking) -> None:
        start, end, task, mode, extras = booking
        del self.ready[bisect_left(self.ready, self._rank(task), key=self._rank)]
        self.booked.append(booking)
        self.last |= {machine: booking for machine in (mode.machine, *extras) if machine != NO_MACHINE}
        for ledger, amount, at_end in self.claims(task, mode):
            if amount > 0:
                ledger.claimed += amount
            else:
                ledger.credit(end if at_end else start, -amount)
        for after, lag in self.successors[task]:
            self.heads[after] = max(self.heads[after], end + lag)
            self.waits[after] -= 1
            if not self.waits[after]:
                insort(self.ready, after, key=self._rank)

    def _schedule(self) -> Schedule:
        """Tasks behind a cycle of precedences were never ready, and count as skipped."""
        size, booked = self.model.size, self.booked
        starts, ends, machines = list(self.heads), list(self.heads), list(self.model.machine_of)
        for start, end, task, mode, _ in booked:
            starts[task], ends[task], machines[task] = start, end, mode.machine
        skipped = frozenset(range(size)).difference(one.task for one in booked)
        names = {one.task: one.mode.name for one in booked if one.mode.name is not None}
        extras = {one.task: one.extras for one in booked if one.extras}
        return Schedule(self.model, starts, ends, machines, skipped, names, extras)
