"""A store that tasks fill, or that has a ceiling: a timetable, and a Boolean for the order of two changes.

The timetable knows only times, so a search on it alone may try one time after another. With the Booleans the
level at each change is a sum, and the edges behind them show a circle at once however large the times are.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from dueline.engine.literals import FALSE, TRUE
from dueline.instances.amounts import ModeAmounts, amounts_by_mode, output_of, use_of
from dueline.instances.entities import NO_MACHINE, Consumable
from dueline.instances.schedule import Schedule
from dueline.propagators.reservoir import Reservoir
from dueline.search.encoding.formulas import Point
from dueline.search.encoding.inequalities import post_at_most
from dueline.search.encoding.posting import Posting

_DELIVERY = -1
_MOST_PAIRS = 30_000
"""Pairs of changes, in all stores, that may get Booleans. Beyond it a store is searched on times."""


class Change(NamedTuple):
    """Something added to a store or taken from it, as a task starts or ends, or by a delivery."""

    task: int
    at_end: bool
    time: Point
    presence: int
    parts: Sequence[tuple[int, int]]  # (Boolean, amount): the amounts whose Boolean is true add up


def post_reservoir(posting: Posting, stock: Consumable, uses: Mapping[int, int]) -> None:
    tasks = posting.tasks
    outflow = list(_changes(posting, uses, use_of(stock.index), at_end=False))
    inflow = list(_changes(posting, {}, output_of(stock.index), at_end=True))
    for time, amount in stock.deliveries:
        if amount:
            date = tasks.domains.new_variable(time, time), 0
            inflow.append(Change(_DELIVERY, False, date, TRUE, [(TRUE, amount)]))
    order = _ChangeOrder(posting)
    _post_limit(order, outflow, inflow, 0)
    if stock.ceiling is not None:
        _post_limit(order, inflow, outflow, stock.ceiling)


def _changes(
    posting: Posting, own: Mapping[int, int], of_mode: ModeAmounts, at_end: bool
) -> Iterator[Change]:
    tasks = posting.tasks
    by_mode = amounts_by_mode(tasks.model, own, of_mode)
    for task in sorted({*own, *by_mode}):
        here = tasks.presence[task]
        levels = tasks.levels(task, by_mode[task]) if task in by_mode else [(0, own[task], here)]
        time = (tasks.end if at_end else tasks.start)[task]
        yield Change(task, at_end, time, here, [(reached, rise) for _, rise, reached in levels])


def _post_limit(order: "_ChangeOrder", takes: list[Change], gives: list[Change], slack: int) -> None:
    """Up to any time, the takes come to at most `slack` more than the gives."""
    posting, tasks = order.posting, order.posting.tasks
    if sum(amount for take in takes for _, amount in take.parts) <= slack:
        return
    sides = [(-1, take) for take in takes] + [(1, give) for give in gives]
    events = [(*change.time, here, sign * n) for sign, change in sides for here, n in change.parts]
    timetable = Reservoir(tasks.store, events, slack)
    tasks.store.add_propagator(timetable, timetable.views())
    if not _is_affordable(posting, len(takes), len(gives)):
        posting.timed.update(change.task for _, change in sides if change.task != _DELIVERY)
        return
    timetable.redundant = True
    _post_sums(order, sides, slack)


def post_ordered_loads(posting: Posting, loads: Mapping[int, list[tuple[int, int]]], capacity: int) -> None:
    """A resource is a store of room that tasks take and give back. `loads` has each task's `parts`."""
    tasks = posting.tasks
    if _is_affordable(posting, len(loads), len(loads)):
        sides = [
            (sign, Change(task, sign > 0, times[task], tasks.presence[task], parts))
            for sign, times in ((-1, tasks.start), (1, tasks.end))
            for task, parts in loads.items()
        ]
        _post_sums(_ChangeOrder(posting), sides, capacity)


def _is_affordable(posting: Posting, takes: int, gives: int) -> bool:
    return len(posting.orders.kept) + takes * (takes // 2 + gives) <= _MOST_PAIRS


def _post_sums(order: "_ChangeOrder", sides: list[tuple[int, Change]], slack: int) -> None:
    """The level at each take. A side is (-1, take) or (1, give)."""
    tasks = order.posting.tasks
    for take in (change for sign, change in sides if sign < 0):
        terms = [
            (tasks.both(counts, here) if here != other.presence else counts, -sign * amount)
            for sign, other in sides
            if (counts := order.counts_at(other, take, is_rival=sign < 0)) != FALSE
            for here, amount in other.parts
        ]
        post_at_most(tasks, terms, slack, take.presence)


class _ChangeOrder:
    """The Booleans that say which of two changes comes first."""

    def __init__(self, posting: Posting) -> None:
        self.posting = posting
        self.tasks = posting.tasks
        self._known: dict[tuple[int, bool, Point, int, bool, Point], tuple[int, int]] = {}

    def counts_at(self, other: Change, change: Change, is_rival: bool) -> int:
        """A Boolean for "`other` happens, and no later than `change`". It means nothing unless that happens.

        Of rivals at one instant, only the last in a fixed order need count them all.
        """
        if other is change:
            return change.presence
        if is_rival and (other.task, other.time) > (change.task, change.time):
            return self._split(change, other)[1]
        return self._split(other, change)[0]

    def _split(self, first: Change, second: Change) -> tuple[int, int]:
        """If both happen: the Booleans for `first` no later than `second`, and for the opposite."""
        key = (*first[:3], *second[:3])
        if key not in self._known:
            self.tasks.store.meter.spend(400)
            self._known[key] = self._settled(first, second) or self._open(first, second)
        return self._known[key]

    def _settled(self, first: Change, second: Change) -> tuple[int, int] | None:
        """The answer where the bounds, or the order of the two tasks, already give it."""
        domains, ((one, one_offset), (other, other_offset)) = self.tasks.domains, (first.time, second.time)
        is_own_end = first.task == second.task and second.at_end
        if is_own_end or domains.upper(one) + one_offset <= domains.lower[other] + other_offset:
            return first.presence, FALSE
        if domains.lower[one] + one_offset > domains.upper(other) + other_offset:
            return FALSE, second.presence
        if first.task == second.task:
            return (FALSE, second.presence) if self.tasks.model.durations[first.task] else None
        if not self._are_apart(first.task, second.task):
            return None
        forward, backward = self.posting.orders.whenever_present(first.task, second.task)
        may_touch = second.at_end and not first.at_end  # the first may start just as the second ends
        return None if may_touch and backward != FALSE else (forward, backward)

    def _are_apart(self, one: int, other: int) -> bool:
        """Whether the two tasks take time and never overlap."""
        model, later = self.tasks.model, self.posting.orders.descendants
        if _DELIVERY in (one, other) or not (model.durations[one] and model.durations[other]):
            return False
        host = model.machine_of[one]
        share_a_machine = model.machine_of[other] == host != NO_MACHINE and host not in self.tasks.shared
        return share_a_machine or bool(later[one] >> other & 1 or later[other] >> one & 1)

    def _open(self, first: Change, second: Change) -> tuple[int, int]:
        tasks = self.tasks
        meet = tasks.both(first.presence, second.presence)
        forward, backward = tasks.either(meet)
        tasks.separate(first.time, second.time, 0, forward)
        tasks.separate(second.time, first.time, 1, backward)
        one, other = self._time_in(first), self._time_in(second)
        pair = {first.task, second.task} - {_DELIVERY}

        def is_forward(schedule: Schedule) -> bool:
            return one(schedule) <= other(schedule) and schedule.skipped.isdisjoint(pair)

        def is_backward(schedule: Schedule) -> bool:
            return one(schedule) > other(schedule) and schedule.skipped.isdisjoint(pair)

        tasks.guided += [(forward, is_forward), *[(backward, is_backward)] * (meet != TRUE)]
        self.posting.orders.kept += ((b, min(pair), max(pair)) for b in {forward, backward})
        return forward, backward

    def _time_in(self, change: Change) -> Callable[[Schedule], int]:
        if change.task == _DELIVERY:
            date = self.tasks.domains.lower[change.time[0]]
            return lambda schedule: date
        return lambda schedule: (schedule.ends if change.at_end else schedule.starts)[change.task]
