"""Hill climbing on the dispatching rule. It carries the largest models."""

from math import exp, log
from typing import Final, final

from librt.random import Random
from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.instances.schedule import Schedule
from dueline.search.local.lists.plant import SKIP
from dueline.search.local.rows import zeros
from dueline.search.local.rules.apparent_cost import SLACK, ApparentCost, first_constants
from dueline.search.local.rules.foreman import Foreman
from dueline.search.local.sequences.learning import Wheel
from dueline.search.local.sequences.loading import skippable
from dueline.search.local.sequences.scoring import Scoring
from dueline.search.local.sequences.timer import Timer
from dueline.search.run import Run

# The kinds of change. The last two give a job the standing of another, and let two trade theirs.
_CONSTANTS: Final = 0
_FEW_JOBS: Final = 1
_MANY_JOBS: Final = 2
_LATE_JOBS: Final = 3
_RANK: Final = 4
_TRADE_RANKS: Final = 5

_PASSES_ON_CONSTANTS_ALONE: Final = 150
_PASSES_BETWEEN_REVIEWS: Final = 20
_MOST_CONSTANT: Final = 1e4
_HEAT: Final = 0.05  # in the sense of annealing: a slightly worse pass is kept too
_AIM: Final = 1.0  # items that end within so many mean durations of a maximum count against it


@final
class RuleSearch:
    """Changes a few constants or biases, dispatches, and keeps the change unless it is much worse."""

    def __init__(self, run: Run, timer: Timer, skipped: frozenset[int], random: Random) -> None:
        self.timer = timer
        self.size = timer.size
        self.random = random
        self.scoring = Scoring(run, timer)
        self.rule = ApparentCost(timer.layout, self.scoring)
        left_out = skippable(timer, skipped)
        self.foreman = Foreman(
            timer, self.rule, vec[i64]([int(task in left_out) for task in range(self.size)])
        )
        owners: list[int] = run.model.job_of
        numbers: dict[int, int] = {}
        self.job_of = vec[i64](
            [
                numbers.setdefault(job if job >= 0 else -1 - task, len(numbers))
                for task, job in enumerate(owners)
            ]
        )
        self.constants = vec[float](first_constants(self.rule.is_maximum, self.size))
        self.bias = vec[float]([0.0] * len(numbers))
        self.bias_by_task = vec[float]([0.0] * self.size)
        self.lateness = self.bias[:]  # by job in the best schedule, from 0 for the least to 1 for the most
        self.first_task = zeros(len(numbers))
        for task in self.rule.backwards:
            self.first_task[self.job_of[task]] = task
        self.kinds = Wheel([_CONSTANTS, _FEW_JOBS, _MANY_JOBS, _LATE_JOBS, _RANK, _TRADE_RANKS])
        self.strides = Wheel([1, 3, 9, 27])
        self.best: list[int] = [INFINITY]  # the breach, and then each objective
        self.breach: i64 = INFINITY  # this and the next are for the present constants and biases
        self.energy = 0.0
        self.scale = self.scoring.first.scale(self.rule.length)
        self.improvements: i64 = 0
        self.passes: i64 = 0

    def spent(self) -> i64:
        return self.timer.spent()

    def value(self) -> i64:
        return i64(INFINITY) if self.best[0] else self.best[1]

    def schedule(self) -> Schedule:
        return self.timer.schedule()

    def adopt(self, schedule: Schedule) -> None:
        """A schedule says nothing of the constants."""

    def advance(self, work: i64, goal: i64) -> i64:
        begun = self.spent()
        while self.spent() - begun < work and self.value() > goal:
            self._try_change()
        return self.spent() - begun

    def _try_change(self) -> None:
        begun, before = self.spent(), self.energy
        is_early = self.passes < _PASSES_ON_CONSTANTS_ALONE
        kind = i64(_CONSTANTS) if is_early else self.kinds.draw(self.random)
        stride = 1.0 if is_early else float(self.strides.draw(self.random)) / 16
        constants, bias = self.constants, self.bias
        if kind != _CONSTANTS:
            bias = self._other_biases(kind, stride)
        elif self.passes:
            constants = self._other_constants(stride)
        self._dispatch(constants, bias)
        is_best = self._note_best()
        moved = 0.0
        if is_best or self._accepts():
            self.constants, self.bias = constants, bias
            self.breach, self.energy = self.scoring.breach(), self._energy()
            self._read_lateness()
            moved = 0.0 if is_best and self.rule.is_maximum else abs(self.energy - before)
        elif kind == _CONSTANTS:
            self.rule.set_constants(self.constants)
        self.passes += 1
        if not is_early:
            for wheel in (self.kinds, self.strides):
                wheel.credit(moved, self.spent() - begun)
                if self.passes % _PASSES_BETWEEN_REVIEWS == 0:
                    wheel.review()

    def _dispatch(self, constants: vec[float], bias: vec[float]) -> None:
        for task in range(self.size):
            self.bias_by_task[task] = bias[self.job_of[task]]
        self.rule.set_constants(constants)
        self.foreman.dispatch(constants, self.bias_by_task)
        self.scoring.recount()
        self.timer.work += 50 * self.size

    def _note_best(self) -> bool:
        score: list[int] = [self.scoring.breach(), *[goal.value() for goal in self.scoring.goals]]
        if score >= self.best:
            return False
        self.best = score
        self.timer.remember()
        self.scoring.first.aim_at(score[1] - int(_AIM * self.rule.length) - 1)
        self.improvements += int(score[0] == 0)
        return True

    def _energy(self) -> float:
        """For a maximum, a blend of its value and of how many items come near to it."""
        first = self.scoring.first
        return float(first.value()) + (0.25 * float(first.energy()) if first.is_maximum else 0.0)

    def _accepts(self) -> bool:
        breach = self.scoring.breach()
        if breach != self.breach:
            return breach < self.breach
        return self._energy() <= self.energy - _HEAT * self.scale * log(1.0 - self.random.random())

    def _noise(self) -> float:
        """Roughly normal, with a deviation of 1."""
        return 2.0 * (self.random.random() + self.random.random() + self.random.random() - 1.5)

    def _other_constants(self, stride: float) -> vec[float]:
        constants = self.constants[:]
        for _ in range(1 + self.random.randrange(4)):
            at = self.random.randrange(len(constants))
            changed = constants[at] * exp(stride * self._noise())
            constants[at] = min(max(changed, 1.0 / _MOST_CONSTANT), _MOST_CONSTANT)
        return constants

    def _other_biases(self, kind: i64, stride: float) -> vec[float]:
        bias = self.bias[:]
        if kind >= _RANK:
            job, other = self.random.randrange(len(bias)), self.random.randrange(len(bias))
            lead = self._standing(other) - self._standing(job)
            bias[job] += lead * (1.0 + 0.05 * self._noise()) * min(stride, 1.0)
            bias[other] -= lead * min(stride, 1.0) if kind == _TRADE_RANKS else 0.0
            return bias
        if kind == _LATE_JOBS:
            for job in range(len(bias)):
                bias[job] += stride * self.lateness[job] * self.random.random()
            return bias
        for _ in range(1 + self.random.randrange(i64(2) if kind == _FEW_JOBS else len(bias) // 10 + 3)):
            bias[self.random.randrange(len(bias))] += stride * self._noise()
        return bias

    def _standing(self, job: i64) -> float:
        """The priority of its first task, once it is late."""
        task, rule = self.first_task[job], self.rule
        slack = rule.latest[task] / rule.length if rule.is_maximum else 0.0
        return self.bias[job] + rule.worth[task] - self.constants[SLACK] * slack

    def _read_lateness(self) -> None:
        lateness, modes = self.lateness, self.timer.modes()
        for job in range(len(lateness)):
            lateness[job] = -1e30
        low, high = 1e30, -1e30
        for task in range(self.size):
            if modes[task] != SKIP and self.rule.due[task] < INFINITY:
                late = float(self.timer.time[2 * task + 1] - self.rule.due[task])
                lateness[self.job_of[task]] = max(lateness[self.job_of[task]], late)
                low, high = min(low, late), max(high, late)
        for job in range(len(lateness)):
            lateness[job] = max(0.0, lateness[job] - low) / (high - low) if high > low else 0.0
