"""Conflict analysis: from a failure to a nogood with a single literal of the deepest level."""

from collections.abc import Callable
from typing import Final, final

from mypy_extensions import i64

from dueline.engine.domains import (
    CAUSE,
    CLAUSE,
    DECISION,
    EVENT_SIZE,
    LEVEL,
    NEEDED,
    REDUNDANT_TO,
    SOURCE_BITS,
    SOURCE_MASK,
    STAMP,
    VIEW,
)
from dueline.engine.literals import TRUE, negation
from dueline.engine.store import DomainStore
from dueline.engine.vectors import INFINITY, Stack, filled, sort_by

_ESSENTIAL: Final = INFINITY  # in REDUNDANT_TO: the search for a proof of redundancy failed
_DEEPEST_PROOF: Final = 12

Audit = Callable[[int, list[tuple[int, int]]], None]
"""Hears (source, nogood) for every reason, with its conclusion negated; and for every learnt nogood."""
LEARNT: Final = -1


@final
class Analysis:
    """Resolves to the first unique implication point, then drops literals that the others imply.

    The levels up to `floor` hold assumptions. Whatever they imply is replaced by the one literal that
    stands for them all, so a search under assumptions learns nogoods as short as one without.
    """

    def __init__(self, store: DomainStore) -> None:
        views = len(store.domains.lower)
        self.store = store
        self.domains = store.domains
        self.audit: Audit | None = None
        self.floor: i64 = 0
        self.assumed_view: i64 = TRUE
        self.assumed_value: i64 = 1
        # The result: the nogood, the level at which all but its first literal hold, and its level count.
        self.nogood = Stack()
        self.jump_level: i64 = 0
        self.glue: i64 = 0
        self.involved = Stack()  # the literals met on the way, for the branchers

        self.stamp: i64 = 0
        self.level: i64 = 0
        self.unresolved: i64 = 0
        self.uses_assumption = False
        self.kept = Stack()  # the views that have a literal from a shallower level
        self.kept_event = filled(views, INFINITY)
        self.kept_value = filled(views, 0)
        self.level_stamp = Stack()

    def analyse(self) -> bool:
        """Analyse the store's failure. False if the assumptions alone cause it."""
        domains = self.domains
        self.stamp += 1
        self.unresolved = 0
        self.uses_assumption = False
        self.involved.size = 0
        domains.reason.size = 0
        most = domains.upper(domains.failed_view)
        self._explain(domains.failed_view, most + 1, domains.failed_cause, domains.size)
        domains.because_at_most(domains.failed_view, most)
        self.level = self._deepest_level()
        if self.level <= self.floor:
            return False
        event = self._resolve()
        self._write_nogood(domains.trail[event + VIEW], domains.trail[event + NEEDED])
        if self.audit is not None:
            self.audit(LEARNT, self.nogood.pairs(0))
        return True

    def _explain(self, view: i64, value: i64, cause: i64, event: i64) -> None:
        begin = self.domains.reason.size
        self.store.explain(view, value, cause, event)
        self.store.meter.spend(10 + 3 * (self.domains.reason.size - begin))
        if self.audit is not None:
            for earlier, bound in self.domains.reason.pairs(begin):
                assert self.domains.bound_before(earlier, event) >= bound, (
                    "a reason names a literal not yet true"
                )
            self.audit(cause & SOURCE_MASK, [*self.domains.reason.pairs(begin), negation((view, value))])

    def _deepest_level(self) -> i64:
        """A rule that fails late may blame only levels above the current one."""
        domains, reason = self.domains, self.domains.reason.items
        level: i64 = 0
        for at in range(0, domains.reason.size, 2):
            level = max(level, domains.trail[domains.event_of(reason[at], reason[at + 1]) + LEVEL])
        return level

    def _resolve(self) -> i64:
        """Replace the deepest level's literals by their reasons, latest first, until one is left."""
        domains, trail = self.domains, self.domains.trail
        event = domains.size
        while True:
            self._absorb_reason()
            event -= EVENT_SIZE
            while trail[event + STAMP] != self.stamp:
                event -= EVENT_SIZE
            if self.unresolved == 1:
                return event
            self.unresolved -= 1
            cause = trail[event + CAUSE]
            if cause & SOURCE_MASK == CLAUSE:
                self.store.clauses.note_use(cause >> SOURCE_BITS)
            self._explain(trail[event + VIEW], trail[event + NEEDED], cause, event)

    def _absorb_reason(self) -> None:
        domains, trail, reason = self.domains, self.domains.trail, self.domains.reason.items
        for at in range(0, domains.reason.size, 2):
            view, value = reason[at], reason[at + 1]
            event = domains.event_of(view, value)
            level = trail[event + LEVEL]
            if level <= self.floor:
                self.uses_assumption = True
            elif level < self.level:
                self._keep(view, value, event)
            elif trail[event + STAMP] == self.stamp:
                trail[event + NEEDED] = max(value, trail[event + NEEDED])
            else:
                trail[event + STAMP] = self.stamp
                trail[event + NEEDED] = value
                self.unresolved += 1
                self.involved.push_pair(view, value)
        domains.reason.size = 0

    def _keep(self, view: i64, value: i64, event: i64) -> None:
        """Of two literals on one view, the nogood needs only the stronger."""
        if self.kept_event[view] == INFINITY:
            self.kept.push(view)
            self.involved.push_pair(view, value)
        elif self.kept_value[view] >= value:
            return
        self.kept_event[view] = event
        self.kept_value[view] = value

    def _write_nogood(self, last_view: i64, last_value: i64) -> None:
        kept, nogood, trail = self.kept, self.nogood, self.domains.trail
        # In this order a dropped literal leans only on earlier ones, so no two can lean on each other.
        sort_by(kept.items, kept.size, self.kept_event)
        self._stamp_levels()
        nogood.size = 0
        nogood.push_pair(last_view, last_value)
        self.jump_level = self.floor
        self.glue = 1
        for at in range(kept.size):
            view = kept.items[at]
            event, value = self.kept_event[view], self.kept_value[view]
            if view != last_view and not self._follows_from_rest(view, value, event, event, 0):
                if trail[event + LEVEL] > self.jump_level:
                    self.jump_level = trail[event + LEVEL]
                    self.glue += 1
                nogood.push_pair(view, value)
        self._watch_latest()
        # A stronger literal on the assumed view implies the assumption.
        if self.uses_assumption and self.assumed_view != TRUE and not self._names(self.assumed_view):
            nogood.push_pair(self.assumed_view, self.assumed_value)
        for at in range(kept.size):
            self.kept_event[kept.items[at]] = INFINITY
        kept.size = 0

    def _names(self, view: i64) -> bool:
        for at in range(0, self.nogood.size, 2):
            if self.nogood.items[at] == view:
                return True
        return False

    def _watch_latest(self) -> None:
        """Reverse all but the first literal, so that the second is the last to have become true."""
        items = self.nogood.items
        left: i64 = 2
        right = self.nogood.size - 2
        while left < right:
            items[left], items[right] = items[right], items[left]
            items[left + 1], items[right + 1] = items[right + 1], items[left + 1]
            left += 2
            right -= 2

    def _stamp_levels(self) -> None:
        while self.level_stamp.size <= self.level:
            self.level_stamp.push(0)
        for at in range(self.kept.size):
            level = self.domains.trail[self.kept_event[self.kept.items[at]] + LEVEL]
            self.level_stamp.items[level] = self.stamp

    def _follows_from_rest(self, view: i64, value: i64, event: i64, tested: i64, depth: i64) -> bool:
        """Whether the nogood's literals from before the event `tested` imply this one."""
        domains = self.domains
        cause = domains.trail[event + CAUSE]
        if cause == DECISION or depth > _DEEPEST_PROOF:
            return False
        begin = domains.reason.size
        self._explain(view, value, cause, event)
        implied = True
        at, end = begin, domains.reason.size
        while implied and at < end:
            implied = self._is_covered(domains.reason.items[at], domains.reason.items[at + 1], tested, depth)
            at += 2
        if depth == 0 and not implied:
            self._involve_reason(begin)
        domains.reason.size = begin
        return implied

    def _involve_reason(self, begin: i64) -> None:
        """A nogood is mostly bounds; the orders that caused them are the ones worth deciding."""
        reason = self.domains.reason
        for at in range(begin, reason.size, 2):
            self.involved.push_pair(reason.items[at], reason.items[at + 1])

    def _is_covered(self, view: i64, value: i64, tested: i64, depth: i64) -> bool:
        if self.kept_event[view] < tested and self.kept_value[view] >= value:
            return True
        domains = self.domains
        event = domains.event_of(view, value)
        level = domains.trail[event + LEVEL]
        if level <= self.floor:
            self.uses_assumption = True
            return True
        if self.level_stamp.items[level] != self.stamp:
            return False
        if domains.trail[event + STAMP] == self.stamp and value <= domains.trail[event + REDUNDANT_TO]:
            return domains.trail[event + REDUNDANT_TO] != _ESSENTIAL
        implied = self._follows_from_rest(view, value, event, tested, depth + 1)
        domains.trail[event + STAMP] = self.stamp
        domains.trail[event + REDUNDANT_TO] = value if implied else _ESSENTIAL
        return implied
