"""A snapshot of activities' windows, sorted by earliest start, in one direction of time."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.domains import Domains
from dueline.engine.literals import mirror_value, negated
from dueline.engine.meter import Meter
from dueline.engine.vectors import filled, identity, sort_by
from dueline.propagators.activities import Activities


@final
class Snapshot:
    """After `load`, the `size` activities that are not absent, by rank: `est`, `lct`, `length`, `sure`.

    `sure` is 1 for an activity that is known to be present. Rules read only the snapshot, so the order in
    which they make their deductions does not matter.
    """

    def __init__(self, domains: Domains, meter: Meter, activities: Activities) -> None:
        count = activities.count
        self.domains = domains
        self.meter = meter
        self.activities = activities
        self.size: i64 = 0
        self.activity = filled(count, 0)
        self.est = filled(count, 0)
        self.lct = filled(count, 0)
        self.length = filled(count, 0)
        self.sure = filled(count, 0)
        self.by_start = identity(count)  # kept between loads, and so nearly sorted
        self.key = filled(count, 0)

    def load(self) -> None:
        lower, tasks, key, by_start = self.domains.lower, self.activities, self.key, self.by_start
        head, head_offset = tasks.head, tasks.head_offset
        for activity in range(tasks.count):
            key[activity] = lower[head[activity]] + head_offset[activity]
        sort_by(by_start, tasks.count, key)
        presence, tail, tail_offset, lengths = tasks.presence, tasks.tail, tasks.tail_offset, tasks.length
        ranked, est, lct, length, sure = self.activity, self.est, self.lct, self.length, self.sure
        rank: i64 = 0
        for at in range(tasks.count):
            activity = by_start[at]
            here = presence[activity]
            if lower[negated(here)] <= 0:
                ranked[rank] = activity
                est[rank] = key[activity]
                lct[rank] = mirror_value(lower[tail[activity]] + tail_offset[activity])
                length[rank] = lengths[activity]
                sure[rank] = lower[here]
                rank += 1
        self.size = rank
        self.meter.spend(4 * tasks.count)

    def sort_by_latest_end(self, ranks: vec[i64]) -> None:
        self._sort(ranks, self.lct, 0)

    def sort_by_latest_start(self, ranks: vec[i64]) -> None:
        self._sort(ranks, self.lct, -1)

    def sort_by_earliest_end(self, ranks: vec[i64]) -> None:
        self._sort(ranks, self.est, 1)

    def _sort(self, ranks: vec[i64], times: vec[i64], lengths: i64) -> None:
        for rank in range(self.size):
            ranks[rank] = rank
            self.key[rank] = times[rank] + lengths * self.length[rank]
        sort_by(ranks, self.size, self.key)
        self.meter.spend(4 * self.size)

    # The past, by activity, for reasons

    def est_before(self, activity: i64, event: i64) -> i64:
        tasks = self.activities
        return self.domains.bound_before(tasks.head[activity], event) + tasks.head_offset[activity]

    def lct_before(self, activity: i64, event: i64) -> i64:
        tasks = self.activities
        return mirror_value(
            self.domains.bound_before(tasks.tail[activity], event) + tasks.tail_offset[activity]
        )

    def present_before(self, activity: i64, event: i64) -> bool:
        return self.domains.bound_before(self.activities.presence[activity], event) > 0

    def because_present(self, activity: i64) -> None:
        self.domains.because(self.activities.presence[activity], 1)

    def because_starts_from(self, activity: i64, time: i64) -> None:
        self.domains.because(self.activities.head[activity], time - self.activities.head_offset[activity])

    def because_ends_by(self, activity: i64, time: i64) -> None:
        tasks = self.activities
        self.domains.because(tasks.tail[activity], mirror_value(time) - tasks.tail_offset[activity])
