"""Divides effort among searches by what each has lately gained for its work."""

from math import sqrt

import attrs

_RECENCY = 2  # a gain or a turn counts by this power of all the work that was done before it


@attrs.define(eq=False)
class Earnings:
    """The books of one search. It never gets less than its `floor`, so that it can show what it can do."""

    floor: float
    gains: float = 0.0
    work: float = 0.0

    def record(self, gain: float, work: int, so_far: int) -> None:
        weight = float(so_far + work) ** _RECENCY
        self.gains += weight * gain
        self.work += weight * work

    @property
    def merit(self) -> float:
        """The root keeps one lucky turn from starving the others."""
        return sqrt(self.gains / self.work) if self.gains else 0.0

    def share(self, everyone: list["Earnings"]) -> float:
        """Of the work that they all get together."""
        floors, merits = sum(one.floor for one in everyone), sum(one.merit for one in everyone)
        if floors >= 1 or not merits:
            return self.floor / floors
        return self.floor + (1 - floors) * self.merit / merits
