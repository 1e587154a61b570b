"""Chooses the lanes that a task holds besides its machine."""

from typing import Final, final

from librt.random import Random
from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.search.local.lists.plant import SKIP
from dueline.search.local.rows import zeros
from dueline.search.local.sequences.layout import NONE
from dueline.search.local.sequences.orders import Sequences

_WAIT_OUTWEIGHS_IDLING: Final = 16


@final
class Staffing:
    """Of each pool it takes the lane whose gap suits the task best: first without delay, then tightly."""

    def __init__(self, sequences: Sequences, time: vec[i64], random: Random) -> None:
        self.sequences = sequences
        self.layout = sequences.layout
        self.time = time
        self.random = random
        self.is_wanted = zeros(self.layout.lane_count)  # by lane: 1 if it is to be taken whatever it costs

    def staff(self, task: i64, start: i64, noise: i64) -> None:
        """Give a task that is just put in, to start at about `start`, its further lanes."""
        layout, mode = self.layout, self.sequences.mode[task]
        if mode != SKIP:
            node = layout.further[task]
            for place in range(layout.places.first[mode], layout.places.first[mode + 1]):
                option = self._best_option(task, layout.places.item[place], start, noise)
                self.sequences.hold(node, layout.pools.item[option], layout.pools.value[option])
                node += 1

    def first_free(self, task: i64, pool: i64, wish: i64, duration: i64) -> i64:
        """From `wish` on, when the first of the pool could take the task last. Pauses count as lateness."""
        pools, sequences = self.layout.pools, self.sequences
        first: i64 = INFINITY
        for option in range(pools.first[pool], pools.first[pool + 1]):
            lane = pools.item[option]
            last = sequences.before[sequences.first_head + lane]
            start = (
                wish if last >= sequences.first_head else max(wish, self.time[2 * sequences.owner[last] + 1])
            )
            first = min(first, self._end_from(task, lane, start, duration) - duration)
            sequences.work += 8
            if first == wish:
                break
        return first

    def _end_from(self, task: i64, lane: i64, start: i64, duration: i64) -> i64:
        if duration == 0 or self.layout.calendar_of_lane[lane] == NONE:
            return start + duration
        hours = self.layout.calendars[self.layout.calendar_of_lane[lane]]
        if self.layout.pauses[task]:
            return hours.end_of_work(start, duration)
        return hours.next_fit(start, duration) + duration

    def _best_option(self, task: i64, pool: i64, start: i64, noise: i64) -> i64:
        pools, sequences = self.layout.pools, self.sequences
        best: i64 = NONE
        least: float = 0.0
        for option in range(pools.first[pool], pools.first[pool + 1]):
            lane = pools.item[option]
            before = sequences.node_before(lane, sequences.key[task])
            if sequences.owner[before] != task:
                if self.is_wanted[lane]:
                    return option
                misfit = self._misfit(task, option, before, start)
                if noise:
                    misfit += float(_WAIT_OUTWEIGHS_IDLING * noise) * self.random.random()
                if best == NONE or misfit < least:
                    best, least = option, misfit
        sequences.work += 20 * pools.count(pool)
        return best

    def _misfit(self, task: i64, option: i64, before: i64, wish: i64) -> float:
        layout, sequences = self.layout, self.sequences
        lane, duration = layout.pools.item[option], sequences.duration[task]
        free: i64 = -INFINITY
        if before < sequences.first_head:
            free = self.time[2 * sequences.owner[before] + 1]
            free += sequences.setup_between(lane, sequences.role[before], layout.pools.value[option])
        start = max(wish, free)
        end = self._end_from(task, lane, start, duration)
        delay = end - duration - wish
        after = sequences.after[before]
        if after < sequences.first_head:
            delay += max(i64(0), end - self.time[2 * sequences.owner[after]])
        idle = float(start - free)
        # Any delay is worse than the longest idle time, so lanes that can keep a schedule's times do.
        return float(_WAIT_OUTWEIGHS_IDLING) * float(delay) + idle / (idle + float(duration + 1))
