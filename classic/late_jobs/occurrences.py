"""The places a job can take in a schedule of on-time jobs, and the relaxation that lets it take several."""

from collections.abc import Callable
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

IMPOSSIBLE: Final = -(1 << 61)

_WORK_BETWEEN_CHECKS: Final = 400_000


@final
class Occurrence:
    """A job at one place in the order, which runs for `length` and starts from `earliest` to `latest`.

    `duration`, `first` and `last` are the same in the network's cells of 2**shift, rounded down.
    """

    def __init__(self, job: i64, length: i64, earliest: i64, latest: i64, shift: i64) -> None:
        self.job = job
        self.length = length
        self.earliest = earliest
        self.latest = latest
        self.duration = length >> shift
        self.first = earliest >> shift
        self.last = latest >> shift
        # By start less `first`: the most that this occurrence and those after it can earn.
        self.earnings = vec[i64]([0] * (self.last - self.first + 1))

    def earning(self, time: i64) -> i64:
        """With the machine free from `time`."""
        return IMPOSSIBLE if time > self.last else self.earnings[max(time - self.first, 0)]


@final
class Stage:
    """A job at its own place in due-date order, and the jobs due later that may run just ahead of it."""

    def __init__(self, ahead: list[Occurrence], own: Occurrence) -> None:
        self.ahead = ahead
        self.own = own
        self.onward = vec[i64]()
        self.onward_from: i64 = 0

    def later_earning(self, time: i64) -> i64:
        """The most that the later stages can earn, as `Network.relax` last kept it."""
        return self.onward[max(time - self.onward_from, 0)]


@final
class Network:
    """A fixed order of occurrences that holds every feasible set of jobs, numbered by due date.

    Take the job j due first. Sorting it and the jobs before it by release keeps them all on time, and so
    does swapping j with a predecessor that starts after j's release. So those left ahead of j are in order
    of release and start before j's. The same goes for the jobs after j. This narrows the occurrences of
    Detienne (2014).

    Dropping "at most one occurrence a job" leaves a longest path over stages and time. Time counts in cells
    of 2**shift: a schedule with its starts and durations rounded down is still a path.
    """

    def __init__(
        self,
        releases: list[int],
        durations: list[int],
        dues: list[int],
        shift: int,
        check: Callable[[], None],
    ) -> None:
        self.check = check
        self.work: i64 = 0
        self.size: i64 = len(dues)
        self.shift: i64 = shift
        self.horizon: i64 = (dues[-1] >> shift) + 1
        self.stages: list[Stage] = []
        by_release = sorted(range(len(dues)), key=releases.__getitem__)
        for job, release in enumerate(releases):
            latest = dues[job] - durations[job]
            ahead = []
            for other in by_release:
                last = min(release - 1, latest - durations[other])
                if other > job and releases[other] <= last:
                    ahead.append(Occurrence(other, durations[other], releases[other], last, shift))
                    self.spend((last - releases[other]) >> shift)
            self.stages.append(Stage(ahead, Occurrence(job, durations[job], release, latest, shift)))
            self.spend(10 * self.size + ((latest - release) >> shift))

    def spend(self, work: i64) -> None:
        self.work += work + 10
        if self.work > _WORK_BETWEEN_CHECKS:
            self.work = 0
            self.check()

    def relax(self, profits: vec[i64], keep: bool) -> i64:
        """The most a path earns, with these profits by job. With `keep`, note what follows each stage."""
        onward, through = vec[i64]([0] * self.horizon), vec[i64]([0] * self.horizon)
        settled = self.horizon - 1  # before this time `onward` is constant, and not written out
        for stage in reversed(self.stages):
            settled = _extend_back(onward, settled, stage.own.first)
            if keep:
                stage.onward, stage.onward_from = onward[settled:], settled
                self.spend(self.horizon - settled)
            low = self._earn_through(stage, profits, onward, through)
            settled = _extend_back(onward, settled, low)
            for time in range(low, stage.own.last + 1):
                onward[time] = max(onward[time], through[time])
            _lift_before(onward, low, settled)
            self.spend(stage.own.last - settled)
        return onward[settled]

    def _earn_through(self, stage: Stage, profits: vec[i64], onward: vec[i64], through: vec[i64]) -> i64:
        """Fill `through`, by time, for paths that use the stage. It is constant before the time returned."""
        own = stage.own
        earnings, profit, low = own.earnings, profits[own.job], own.first
        for time in range(low, own.last + 1):
            through[time] = earnings[time - low] = onward[time + own.duration] + profit
        for step in reversed(stage.ahead):
            earnings, profit, first, duration = step.earnings, profits[step.job], step.first, step.duration
            low = _extend_back(through, low, first)
            for time in range(first, step.last + 1):
                earning = through[time + duration] + profit
                earnings[time - first] = earning
                through[time] = max(through[time], earning)
            _lift_before(through, first, low)
            self.spend(step.last - low)
        return low

    def uses(self, profits: vec[i64], earning: i64) -> vec[i64]:
        """How often each job occurs on a path that earns what `relax` has just returned."""
        counts = vec[i64]([0] * self.size)
        time: i64 = 0
        for stage in self.stages:
            for index in range(len(stage.ahead) + 1):
                step = stage.ahead[index] if index < len(stage.ahead) else stage.own
                if step.earning(time) == earning:
                    counts[step.job] += 1
                    earning -= profits[step.job]
                    time = max(time, step.first) + step.duration
        return counts

    def narrow(self, profits: vec[i64], needed: i64) -> None:
        """Drop the starts through which no path earns `needed`, as `relax` has just priced them."""
        before, through = vec[i64]([0] * self.horizon), vec[i64]([0] * self.horizon)
        kept = []
        for stage in self.stages:
            own = stage.own
            for time in range(own.last + 1):
                through[time] = before[time]
            for step in stage.ahead:
                self._advance(step, profits[step.job], needed, through, through, own.last)
            self._advance(own, profits[own.job], needed, through, before, self.horizon - 1)
            for step in stage.ahead:
                step.last = min(step.last, own.last - step.duration)
            stage.ahead = [step for step in stage.ahead if step.first <= step.last]
            if own.first <= own.last:
                kept.append(stage)
        self.stages = kept

    def _advance(
        self, step: Occurrence, profit: i64, needed: i64, source: vec[i64], target: vec[i64], top: i64
    ) -> None:
        """Narrow a step given the earnings up to each time in `source`; then add its paths to `target`."""
        earnings, base = step.earnings, step.first
        first, last = step.first, step.last
        while first <= last and source[first] + earnings[first - base] < needed:
            first += 1
        while first <= last and source[last] + earnings[last - base] < needed:
            last -= 1
        step.first, step.last = first, last
        self.spend(top - base)
        if first > last:
            return
        for time in range(last, first - 1, -1):
            target[time + step.duration] = max(target[time + step.duration], source[time] + profit)
        for time in range(last + step.duration + 1, top + 1):
            if target[time] >= target[time - 1]:
                break
            target[time] = target[time - 1]

    def possible_jobs(self) -> list[int]:
        return sorted({int(step.job) for stage in self.stages for step in [*stage.ahead, stage.own]})


def _extend_back(earnings: vec[i64], low: i64, time: i64) -> i64:
    """Write out from `time` on what is constant before `low`. Returns where the writing now begins."""
    for earlier in range(time, low):
        earnings[earlier] = earnings[low]
    return min(low, time)


def _lift_before(earnings: vec[i64], time: i64, low: i64) -> None:
    """A machine that is free earlier can wait until `time`."""
    value = earnings[time]
    for earlier in range(time - 1, low - 1, -1):
        if earnings[earlier] >= value:
            break
        earnings[earlier] = value
