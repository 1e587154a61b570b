"""Paths through the occurrences that use each job once."""

from typing import Final, final

from mypy_extensions import i64

from dueline.classic.late_jobs.multipliers import SCALE, Multipliers
from dueline.classic.late_jobs.occurrences import Occurrence, Stage

_CROWDING: Final = 2
_WORK_PER_LABEL: Final = 100


@final
class _Trail:
    """The jobs of a path, last first, shared between paths."""

    def __init__(self, job: i64, previous: "_Trail | None") -> None:
        self.job = job
        self.previous = previous


@final
class _PathLabel:
    def __init__(self, time: i64, value: i64, bound: i64, used: int, trail: _Trail | None) -> None:
        self.time = time
        self.value = value  # the weight so far, plus the multipliers of the jobs still to be had
        self.bound = bound
        self.used = used  # a bit for each job that has run ahead of its own stage
        self.trail = trail


@final
class Sweep:
    """A dynamic program over the stages whose state is the time and the jobs that have run early.

    A state is dropped if the relaxation shows it cannot beat `gain`. If more than `width` are left, the
    least promising go too, and `lost` is the most weight that any of those could have led to.
    """

    def __init__(self, multipliers: Multipliers, gain: i64, width: i64) -> None:
        self.multipliers = multipliers
        self.width = width
        self.shift = multipliers.network.shift
        self.needed: i64 = (gain + 1) * SCALE
        self.floor: i64 = self.needed
        self.lost: i64 = gain
        self.states: i64 = 0

    def run(self) -> list[int] | None:
        """The best order found, if it beats `gain`."""
        labels = [_PathLabel(0, self.multipliers.refund, self.multipliers.bound, 0, None)]
        passed: i64 = 0
        for stage in self.multipliers.network.stages:
            labels += self._through(stage, labels)
            labels = self._undominated(self._onward(stage, labels, passed))
            labels = self._thinned(labels)
            passed = stage.own.job + 1
            self.states += len(labels)
        return self._best_order(labels)

    def _through(self, stage: Stage, labels: list[_PathLabel]) -> list[_PathLabel]:
        bit = 1 << int(stage.own.job)
        block = [label for label in labels if not label.used & bit]
        for step in stage.ahead:
            block += self._extended(block, step)
            if len(block) > _CROWDING * self.width:
                block = self._thinned(self._undominated(block))
        self.floor = self.needed
        return self._extended(block, stage.own)

    def _extended(self, labels: list[_PathLabel], step: Occurrence) -> list[_PathLabel]:
        bit, profit = 1 << int(step.job), self.multipliers.profits[step.job]
        earliest = max(step.earliest, step.first << self.shift)
        found = []
        for label in labels:
            bound = label.value + step.earning(label.time >> self.shift)
            self.multipliers.network.spend(0)
            if bound >= self.floor and label.time <= step.latest and not label.used & bit:
                end = max(label.time, earliest) + step.length
                trail = _Trail(step.job, label.trail)
                found.append(_PathLabel(end, label.value + profit, bound, label.used | bit, trail))
                self.multipliers.network.spend(_WORK_PER_LABEL)
        return found

    def _onward(self, stage: Stage, labels: list[_PathLabel], passed: i64) -> list[_PathLabel]:
        """Forget the jobs that can no longer run; those that did not run forfeit their multipliers."""
        for job in range(passed, stage.own.job + 1):
            bit, multiplier = 1 << int(job), self.multipliers.values[job]
            for label in labels:
                self.multipliers.network.spend(_WORK_PER_LABEL)
                if label.used & bit:
                    label.used ^= bit
                else:
                    label.value -= multiplier
        for label in labels:
            label.bound = label.value + stage.later_earning(label.time >> self.shift)
        return [label for label in labels if label.bound >= self.needed]

    def _undominated(self, labels: list[_PathLabel]) -> list[_PathLabel]:
        latest: dict[int, int] = {}  # by jobs used: the place in `kept` of the label with the best value
        kept: list[_PathLabel] = []
        for label in sorted(labels, key=_by_time):
            self.multipliers.network.spend(_WORK_PER_LABEL)
            place = latest.get(label.used, -1)
            if place >= 0 and label.value <= kept[place].value:
                continue
            if place >= 0 and label.time == kept[place].time:
                kept[place] = label
            else:
                latest[label.used] = len(kept)
                kept.append(label)
        return kept

    def _thinned(self, labels: list[_PathLabel]) -> list[_PathLabel]:
        if len(labels) <= self.width:
            return labels
        labels.sort(key=_by_bound)
        cut = labels[self.width].bound
        self.lost = max(self.lost, cut // SCALE)
        self.floor = max(self.floor, cut)
        return labels[: self.width]

    def _best_order(self, labels: list[_PathLabel]) -> list[int] | None:
        best: list[int] | None = None
        most = self.needed // SCALE - 1
        for label in labels:
            order = []
            trail = label.trail
            gain: i64 = 0
            while trail is not None:
                order.append(int(trail.job))
                gain += self.multipliers.weights[trail.job]
                trail = trail.previous
            self.multipliers.network.spend(10 * len(order))
            if gain > most:
                best, most = order[::-1], gain
        return best


def _by_time(label: _PathLabel) -> int:
    return label.time


def _by_bound(label: _PathLabel) -> int:
    return -label.bound
