"""Simulated annealing on the sequences (Kirkpatrick, Gelatt and Vecchi, 1983)."""

from math import log
from typing import Final, final

from librt.random import Random
from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY, filled
from dueline.instances.schedule import Schedule
from dueline.search.local.rows import copy_into
from dueline.search.local.sequences.cooling import Cooling
from dueline.search.local.sequences.forecast import Forecast, forecast_for
from dueline.search.local.sequences.loading import load, tidy
from dueline.search.local.sequences.moves import Moves
from dueline.search.local.sequences.prices import Prices
from dueline.search.local.sequences.scoring import Scoring
from dueline.search.local.sequences.shifting import ShiftingTimer
from dueline.search.local.sequences.timer import Timer
from dueline.search.run import Run

_MOVES_OF_A_KIND: Final = 16
_FIRST_LOOK: Final = 4  # tasks timed beyond the move, before its outlook is first asked for
_LUCKS: Final = 1024
_AIM: Final = 0.3  # how far below the best a maximum's target lies, in typical tasks
_FINEST: Final = 0.5  # the last heat of a sum is at most this share of its value for each task

# The penalty on a breach, in units of delay. It rises while there is one, and falls while there is none.
_LEAST_PENALTY: Final = 1.0
_FIRST_PENALTY: Final = 10.0
_MOST_PENALTY: Final = 1e9

# In nanoseconds of counted work.
_BETWEEN_TIDYINGS: Final = 6000  # for each task
_LEAST_BETWEEN_TIDYINGS: Final = 2_000_000
_BETWEEN_SAVES: Final = 40  # for each task, where there are many
_MANY_TASKS: Final = 300


@final
class Annealer:
    """Each cycle begins from the run's best schedule. Until there is one, only the breach counts."""

    def __init__(self, run: Run, timer: Timer, random: Random, by_clock: bool) -> None:
        """The search starts from what the timer holds."""
        scoring, sequences = Scoring(run, timer), timer.sequences
        self.run = run
        self.timer = timer
        self.size = timer.size
        self.random = random
        self.scoring = scoring
        self.length: i64 = (sequences.work_time + sequences.setup_time) // self.size + 1  # of a typical task
        self.moves = Moves(timer, self.length, random)
        self.prices: Prices | None = None
        self.forecast: Forecast | None = None
        if isinstance(timer, ShiftingTimer) and not timer.may_wait:
            self.prices = Prices(timer, scoring)
            self.forecast = forecast_for(self.prices)
            self.moves.price = self.prices.price
        self.cooling = Cooling(run, timer.layout.blocks.size > 0, scoring.first.is_maximum, by_clock)
        self.heat = 0.0
        self.penalty = _FIRST_PENALTY
        self.luck = vec[float]([-log((at + 0.5) / _LUCKS) for at in range(_LUCKS)])  # exponential, of mean 1
        # By level: the energy of a heat of 1 (none for the breach), the present values, and the best.
        scales = [goal.scale(float(self.length)) for goal in scoring.goals]
        self.scales = vec[float](scales + [float(self.length)] * 2)
        self.levels, self.best = filled(len(scales) + 3, INFINITY), filled(len(scales) + 3, INFINITY)
        self.energy = 0.0
        self.improvements: i64 = 0
        self.began = timer.spent()
        self.next_tidying: i64 = 0
        self.next_save: i64 = 0
        self._take_stock()

    def value(self) -> i64:
        return i64(INFINITY) if self.best[0] else self.best[1]

    def schedule(self) -> Schedule:
        return self.timer.schedule()

    def adopt(self, schedule: Schedule) -> None:
        """Not before the next cycle, which begins from the run's best anyway: this one has yet to cool."""

    def advance(self, work: i64, goal: i64) -> i64:
        begun = now = self._spent()
        while now - begun < work and self.value() > goal:
            if now >= self.next_tidying:
                self._tidy()
                now = self._spent()
            self.moves.choose_kind()
            moved = 0.0
            for _move in range(i64(_MOVES_OF_A_KIND)):
                moved += self._try_move()
                if self._spent() - begun >= work:
                    break
            self.moves.credit(moved, self._spent() - now)
            now = self._spent()
        return now - begun

    def _spent(self) -> i64:
        return self.timer.spent() - self.began

    # Now and then

    def _tidy(self) -> None:
        cooling = self.cooling
        if cooling.is_over(self._spent()):
            best: Schedule | None = self.run.best
            load(self.timer, self.schedule() if best is None else best)
            cooling.begin_next(self._spent())
        elif self.moves.editor.is_entangled and not self.moves.by_blocks:
            tidy(self.timer)
        finest = _FINEST * (abs(float(self.best[1])) + 1.0) / float(self.size) / self.scales[0]
        self.heat = cooling.heat(self._spent(), finest)
        self._weigh(cooling.thrift())
        self._take_stock()
        self.moves.review()
        pause: i64 = cooling.length >> 4
        self.timer.work += 3000
        self.next_tidying = self._spent() + min(
            max(_BETWEEN_TIDYINGS * self.size, i64(_LEAST_BETWEEN_TIDYINGS)), pause
        )

    def _weigh(self, thrift: float) -> None:
        """Set the parts of the energy."""
        scoring, per_unit = self.scoring, self.scales[0] / float(self.length)
        self.penalty = min(self.penalty * 1.5, _MOST_PENALTY) if self.levels[0] else self.penalty / 1.2
        self.penalty = _LEAST_PENALTY if self.best[0] else max(self.penalty, _LEAST_PENALTY)
        scoring.regard = 0.0 if self.best[0] else 1.0
        scoring.penalty = self.penalty * per_unit
        scoring.thrift = scoring.regard * thrift * per_unit if scoring.gains_by_thrift else 0.0
        self.moves.runs.thrift = scoring.thrift

    def _take_stock(self) -> None:
        """After a change that was no move."""
        self.scoring.recount()
        self.moves.read_list()
        self.next_save = 0
        self._settle()
        if self.prices is not None:
            self.prices.refresh()

    # One move

    def _try_move(self) -> float:
        """Return how far it has moved the energy."""
        luck = self.luck[self.random.randrange(len(self.luck))] * self.heat
        self.moves.runs.allowance = luck * self.scales[0]
        if not self.moves.make():
            if self.timer.sequences.touched.size:
                self.timer.undo()
            return 0.0
        before = self.energy
        limit = before + luck * self.scales[0]
        if not (self._time_move(limit) and self._accepts(limit, luck)):
            self.scoring.undo()
            self.timer.undo()
            return 0.0
        if self.prices is not None:
            self.prices.follow()
        self.scoring.keep()
        self.timer.keep()
        self.moves.accepted()
        moved = abs(self.scoring.energy() - before)
        self._settle()
        return moved

    def _time_move(self, limit: float) -> bool:
        """False as soon as it seems sure to take the energy beyond the limit."""
        timer, prices = self.timer, self.prices
        timer.begin()
        if prices is None:
            return timer.sweep(INFINITY)
        prices.oldest = 0
        while not timer.sweep(_FIRST_LOOK + (timer.visited.size >> 2)):
            if self.scoring.energy() + prices.outlook() > limit:
                return False
        return True

    def _accepts(self, limit: float, luck: float) -> bool:
        """On a plateau the later levels decide."""
        energy = self.scoring.energy()
        self.timer.work += 40
        if energy != self.energy:
            return energy <= limit
        for rank in range(1, len(self.scales)):
            loss = self.scoring.level(rank) - self.levels[rank + 1]
            if loss:
                return float(loss) <= luck * self.scales[rank]
        return True

    def _settle(self) -> None:
        """Read the levels of the state just kept, and save it if it is the best."""
        scoring, levels = self.scoring, self.levels
        levels[0] = scoring.breach()
        for rank in range(len(self.scales)):
            levels[rank + 1] = scoring.level(rank)
        level: i64 = 0
        while level < len(levels) and levels[level] == self.best[level]:
            level += 1
        if level < len(levels) and levels[level] < self.best[level] and self._spent() >= self.next_save:
            self._save(level)
        self.energy = scoring.energy()
        self.moves.runs.forecast = None if levels[0] else self.forecast
        self.timer.work += 60

    def _save(self, level: i64) -> None:
        """`level` is the first that has improved."""
        copy_into(self.best, self.levels)
        self.timer.remember()
        if level <= 1 and self.scoring.first.is_maximum:
            target = self.best[1] - 1 - int(_AIM * float(self.length))
            self.scoring.first.aim_at(target)
            self.moves.reinsertion.most_load = target + self.scoring.longest_span
        if level == 0:
            self._weigh(self.cooling.thrift())
        if self.best[0] == 0 and level <= self.scoring.goal_count:
            self.improvements += 1
        if self.size > _MANY_TASKS:
            self.next_save = self._spent() + _BETWEEN_SAVES * self.size
