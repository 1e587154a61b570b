"""Bounds that chase each other round a circle of rules are moved to where that would end, in one step.

Going back along the trail, one bound is traced to an earlier bound of the same view: `view >= x` led to
`view >= x + gain`, while all other premises stood still. If each step on the way would do the same from
some distance further on, and that distance is at most the gain, the lap repeats for as long as the steps do.
"""

from math import gcd
from typing import Final, final

from mypy_extensions import i64

from dueline.engine.domains import (
    CAUSE,
    EDGE_PUSH,
    FIRST_PROPAGATOR,
    LAPS,
    SOURCE_BITS,
    SOURCE_MASK,
    VIEW,
    Domains,
)
from dueline.engine.edges import SOURCE, Edges
from dueline.engine.literals import mirror, mirror_value
from dueline.engine.propagator import BoundsPropagator, Deduction, in_ratio
from dueline.engine.vectors import INFINITY, Stack

_LONGEST_TRACE: Final = 20_000  # steps
_ALWAYS: Final = in_ratio(1, 1)


@final
class Laps:
    def __init__(self, edges: Edges, propagators: list[BoundsPropagator]) -> None:
        self.domains: Domains = edges.domains
        self.edges = edges
        self.propagators = propagators
        # The trace, latest first: each step with its source, and where its other premises end in `others`.
        self.steps: list[tuple[Deduction, int, int]] = []
        self.others = Stack()

    def skip(self, event: i64, since: i64) -> bool:
        """Try it for the laps, from the event `since` on, that led to this one. False on a failure."""
        self._trace(event, since)
        first_seen: dict[int, int] = {}
        visits: list[int] = []  # the steps whose premise is on the first view to come round again
        anchor = -1
        for at, (step, _, _) in enumerate(self.steps):
            first_seen.setdefault(step.view, at)
            if step.premise == anchor or (anchor < 0 and step.premise in first_seen):
                anchor = step.premise
                visits.append(at)
        for laps, last in enumerate(visits, 1):
            if laps & (laps - 1) == 0 or laps == len(visits):
                distance = self._distance(first_seen[anchor], last)
                if distance:
                    return self._jump(first_seen[anchor], last, distance)
        return True

    def _trace(self, event: i64, since: i64) -> None:
        """Of the premises of each step, follow the one that became true last."""
        domains, reason = self.domains, self.domains.reason
        self.steps.clear()
        self.others.size = 0
        view = domains.trail[event + VIEW]
        value = domains.bound_before(view, event + 1)
        while event >= since and len(self.steps) < _LONGEST_TRACE:
            source = domains.trail[event + CAUSE] & SOURCE_MASK
            hint = domains.trail[event + CAUSE] >> SOURCE_BITS
            reason.size = 0
            if source == EDGE_PUSH:
                self.edges.explain_push(hint, value)
            elif source >= FIRST_PROPAGATOR and self.propagators[source - FIRST_PROPAGATOR].may_repeat:
                self.propagators[source - FIRST_PROPAGATOR].explain(view, value, hint, event)
            latest, event = self._latest_premise()
            if latest < 0 or (source == EDGE_PUSH and reason.items[latest] != self.edges.arcs[hint + SOURCE]):
                break
            for at in range(0, reason.size, 2):
                if at != latest:
                    self.others.push_pair(reason.items[at], reason.items[at + 1])
            step = Deduction(reason.items[latest], reason.items[latest + 1], view, value, hint)
            self.steps.append((step, source, self.others.size))
            view, value = reason.items[latest], reason.items[latest + 1]
            self.edges.meter.spend(60 + 3 * reason.size)
        reason.size = 0

    def _latest_premise(self) -> tuple[i64, i64]:
        """Its place in the reason, and its event."""
        reason = self.domains.reason
        latest: i64 = -1
        latest_event: i64 = -1
        for at in range(0, reason.size, 2):
            event = self.domains.event_of(reason.items[at], reason.items[at + 1])
            if event > latest_event:
                latest, latest_event = at, event
        return latest, latest_event

    def _distance(self, first: int, last: int) -> int:
        """How much further the laps from step `last` to step `first` go on; 0 if they do not repeat.

        While the earliest premise moves by `period`, the conclusion in hand moves by `shift`.
        """
        gain = self.steps[first][0].value - self.steps[last][0].bound
        period, shift, room = 1, 1, 4 * INFINITY
        for at in range(last, first - 1, -1):
            step, source, _ = self.steps[at]
            self.edges.meter.spend(20 if source == EDGE_PUSH else 300)
            rule = None if source == EDGE_PUSH else self.propagators[source - FIRST_PROPAGATOR]
            repeat = _ALWAYS if rule is None else rule.repeat(step, gain)
            if repeat is None:
                return 0
            factor = repeat.takes // gcd(shift, repeat.takes)
            period, shift = period * factor, shift * factor
            if repeat.room < INFINITY:
                room = min(room, repeat.room * period // shift)
            shift = shift // repeat.takes * repeat.gives
            if period > gain or room < period or not 0 < shift < INFINITY:
                return 0
        return room // period * period if shift >= period else 0

    def _jump(self, first: int, last: int, distance: int) -> bool:
        domains, others = self.domains, self.others
        earliest, latest = self.steps[last][0], self.steps[first][0]
        premises: dict[int, int] = {earliest.premise: earliest.bound}
        for at in range(self.steps[first - 1][2] if first else 0, self.steps[last][2], 2):
            view, value = others.items[at], others.items[at + 1]
            premises[view] = max(value, premises.get(view, value))
        hint = domains.begin_statement()
        for premise, bound in premises.items():
            domains.state(hint, premise, bound)
        cause = hint << SOURCE_BITS | LAPS
        reached = latest.value + distance
        if reached > int(
            mirror_value(domains.root[mirror(latest.view)])
        ):  # whatever the upper bound is by now
            return domains.fail(cause)
        return domains.raise_to(latest.view, reached, cause)
