"""Simulated annealing over the builder's list and modes, for any model."""

from math import log
from typing import Final, final

from librt.random import Random
from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.instances.model import Model
from dueline.instances.objectives.changeovers import SetupTime
from dueline.instances.schedule import Schedule
from dueline.search.local.lists.builder import Builder, schedule_of
from dueline.search.local.lists.costs import Cost
from dueline.search.local.lists.dispatcher import Dispatcher
from dueline.search.local.lists.plant import ANY_MODE, SKIP, mode_on
from dueline.search.local.lists.priorities import as_scheduled
from dueline.search.local.rows import copy_into, zeros
from dueline.search.run import Run

_FIRST_SHARE: Final = 0.05
_LAST_SHARE: Final = 0.002
_LONGEST_CAMPAIGN: Final = 200  # tasks that one move takes along, each at the cost of a shift
_ADAPTATION: Final = 0.1  # the most that one move changes a temperature by


@final
class Annealing:
    """Scores are compared level by level: what is broken, the objectives, and then when the tasks end.

    Each level has a temperature that adapts until a set share of the worsening moves is accepted, so no
    scale of costs is assumed. That share falls over a cycle. Each cycle starts from the best list, and is
    longer than the one before.
    """

    def __init__(self, run: Run, builder: Builder, random: Random) -> None:
        """The search starts from the list and the wishes in `builder`."""
        plant = builder.plant
        self.plant = plant
        self.builder = builder
        self.random = random
        self.family = zeros(0)  # by task, if families are worth moving as a whole
        if SetupTime() in run.terms:
            builder.placer.lanes.keep_order()
            self.family = _numbered_families(run.model)
        self.costs = [Cost(run.model, objective, builder) for objective in run.objectives]
        self.capped = [Cost(run.model, objective, builder) for objective in run.ceilings]
        self.ceilings = vec[i64](list(run.ceilings.values()))
        self.breaks_ties: bool = self.costs[0].has_plateaus
        levels = len(self.costs) + 2
        self.temperatures = [0.0] * levels
        self.score, self.trial_score = zeros(levels), zeros(levels)
        self.best_score = vec[i64]([INFINITY] * levels)

        self.order, self.trial, self.best_order = builder.order[:], builder.order[:], builder.order[:]
        self.wishes, self.best_wishes = builder.wish[:], builder.wish[:]
        self.best_modes, self.best_times = builder.mode[:], builder.time[:]
        self.best_roles = builder.placer.extras.role[:]
        self.has_budgets = plant.by_mode and len(plant.uses.item) > 0
        self.marks, self.carried = zeros(plant.size), zeros(plant.size)
        self.improvements: i64 = 0
        self.cycle: i64 = 20 * plant.size
        self.moves: i64 = 0
        self._start_here()

    def value(self) -> i64:
        return INFINITY if self.best_score[0] else self.best_score[1]

    def schedule(self) -> Schedule:
        return schedule_of(self.plant, self.best_modes, self.best_times, self.best_roles)

    def adopt(self, schedule: Schedule) -> None:
        builder = self.builder
        for task in range(self.plant.size):
            self.wishes[task] = self.plant.mode_in(schedule, task)
        for index in schedule.skipped:
            self.wishes[index] = SKIP
        copy_into(self.order, as_scheduled(schedule, self.order))
        if self.plant.has_maximum_lags:  # bring the tasks of each block together
            copy_into(builder.wish, self.wishes)
            Dispatcher(builder, self.order, False).run()
            copy_into(self.order, builder.order)
        self._start_here()

    def advance(self, work: i64, goal: i64) -> i64:
        placer = self.builder.placer
        begun = placer.spent()
        while placer.spent() - begun < work and self.value() > goal:
            self.moves += 1
            if self.moves > self.cycle:
                self._next_cycle()
            copy_into(self.trial, self.order)
            copy_into(self.builder.wish, self.wishes)
            self._change()
            self._evaluate()
            if self._accepts():
                self._keep()
        return placer.spent() - begun

    def _next_cycle(self) -> None:
        self.moves = 0
        self.cycle += self.cycle // 2
        copy_into(self.order, self.best_order)
        copy_into(self.wishes, self.best_wishes)
        self._start_here()

    def _start_here(self) -> None:
        copy_into(self.trial, self.order)
        copy_into(self.builder.wish, self.wishes)
        self._evaluate()
        self._keep()

    # Judging

    def _evaluate(self) -> None:
        builder, score = self.builder, self.trial_score
        builder.build(self.trial)
        excess = builder.excess
        for at, cost in enumerate(self.capped):
            excess = min(excess + max(cost.value() - self.ceilings[at], i64(0)), i64(INFINITY))
        score[0] = excess
        for at, cost in enumerate(self.costs):
            score[at + 1] = cost.value()
        ends: i64 = 0
        if self.breaks_ties:
            for task in range(self.plant.size):
                if builder.mode[task] != SKIP:
                    ends = min(
                        ends + builder.time[2 * task + 1] - self.plant.earliest[2 * task], i64(INFINITY)
                    )
        score[len(score) - 1] = ends
        builder.placer.work += 300 + self.plant.size * (15 + 5 * len(score))

    def _accepts(self) -> bool:
        level = _first_difference(self.trial_score, self.score)
        if level < 0 or self.trial_score[level] < self.score[level]:
            return True
        loss = float(self.trial_score[level] - self.score[level])
        share = _FIRST_SHARE * (_LAST_SHARE / _FIRST_SHARE) ** (float(self.moves) / float(self.cycle))
        temperature = self.temperatures[level] or 0.01 * loss
        accepted = loss < -temperature * log(1.0 - self.random.random())
        change = share - 1.0 if accepted else share
        self.temperatures[level] = temperature * (1.0 + _ADAPTATION * change)
        return accepted

    def _keep(self) -> None:
        builder = self.builder
        copy_into(self.score, self.trial_score)
        copy_into(self.order, self.trial)
        copy_into(self.wishes, builder.wish)
        level = _first_difference(self.score, self.best_score)
        if level >= 0 and self.score[level] < self.best_score[level]:
            copy_into(self.best_score, self.score)
            copy_into(self.best_order, self.order)
            copy_into(self.best_wishes, self.wishes)
            copy_into(self.best_modes, builder.mode)
            copy_into(self.best_times, builder.time)
            copy_into(self.best_roles, builder.placer.extras.role)
            if self.score[0] == 0 and level <= len(self.costs):
                self.improvements += 1

    # Moves

    def _change(self) -> None:
        plant, random = self.plant, self.random
        at = random.randrange(plant.size)
        task = self.trial[at]
        if plant.optional[task] and (self.wishes[task] == SKIP or random.randrange(3) == 0):
            self._toggle(task)
        elif plant.modes.count(task) > 1 and random.randrange(2) == 0:
            self._redraw_mode(task)
            while self.has_budgets and random.randrange(2) == 0:  # what one task spends, another must save
                self._redraw_mode(random.randrange(plant.size))
        else:
            self._reorder(at)
            return
        if random.randrange(2) == 0:
            self._reorder(at)

    def _reorder(self, at: i64) -> None:
        other = self._partner(at)
        if self.plant.has_maximum_lags and self.random.randrange(8):
            first, last = self._block_start(min(at, other)), self._block_end(max(at, other))
            if at < other:
                self._shift(first, last)
            else:
                self._shift(last, first)
        elif len(self.family) and self.random.randrange(2) == 0:
            self._move_campaign(at, other)
        elif self.random.randrange(3) == 0:
            self._exchange(at, other)
        else:
            self._shift(at, other)

    def _move_campaign(self, at: i64, other: i64) -> None:
        """Take a stretch of one family past another. Moved one by one, its tasks would add setups first."""
        step: i64 = 1 if other > at else -1
        rear, stop = self._campaign_end(at, -step), self._campaign_end(other, step)
        count = min((self._campaign_end(at, step) - rear) * step + 1, i64(_LONGEST_CAMPAIGN))
        self.builder.placer.work += 3 * count * (stop - rear) * step
        for _ in range(count):
            self._shift(rear, stop)

    def _campaign_end(self, at: i64, step: i64) -> i64:
        family = self.family[self.trial[at]]
        while 0 <= at + step < self.plant.size and self.family[self.trial[at + step]] == family:
            at += step
        return at

    def _block_start(self, at: i64) -> i64:
        while at > 0 and self.plant.tied[self.trial[at]]:
            at -= 1
        return at

    def _block_end(self, at: i64) -> i64:
        while at + 1 < self.plant.size and self.plant.tied[self.trial[at + 1]]:
            at += 1
        return at

    def _partner(self, at: i64) -> i64:
        """Another position, more often near than far."""
        size, random = self.plant.size, self.random
        span = max(size >> random.randrange(4), min(size, i64(8)))
        if size > 256 and random.randrange(2) == 0:
            span = 32
        low, high = max(at - span, i64(0)), min(at + span, size - 1)
        if low == high:
            return at
        other = random.randrange(low, high)
        return other + 1 if other >= at else other

    def _toggle(self, task: i64) -> None:
        """Skip a task that runs, or run a skipped one in place of its rivals."""
        plant, wish = self.plant, self.builder.wish
        if wish[task] != SKIP:
            wish[task] = SKIP
            return
        for member in range(plant.choices.first[task], plant.choices.first[task + 1]):
            for rival in plant.rivals[plant.choices.item[member]]:
                if plant.optional[rival]:
                    wish[rival] = SKIP
        wish[task] = ANY_MODE

    def _redraw_mode(self, task: i64) -> None:
        first = self.plant.modes.first
        if self.wishes[task] == SKIP:
            return
        drawn = self.random.randrange(first[task], first[task + 1])
        self.builder.wish[task] = ANY_MODE if drawn == self.wishes[task] else drawn

    def _exchange(self, one: i64, other: i64) -> None:
        """Two tasks trade places, and machines too if they can."""
        low, high = min(one, other), max(one, other)
        early, late = self.trial[low], self.trial[high]
        modes, wish = self.plant.modes, self.builder.wish
        if wish[early] >= 0 and wish[late] >= 0 and modes.item[wish[early]] != modes.item[wish[late]]:
            for_early = mode_on(modes, early, modes.item[wish[late]])
            for_late = mode_on(modes, late, modes.item[wish[early]])
            if for_early >= 0 and for_late >= 0:
                wish[early], wish[late] = for_early, for_late
        self._shift(low, high)
        while self.trial[high] != late:
            high -= 1
        self._shift(high, low)

    def _shift(self, at: i64, stop: i64) -> None:
        """Move a task to position `stop`, carrying along those it would pass that must stay beyond it."""
        trial, marks, first = self.trial, self.marks, at
        step: i64 = 1 if stop > at else -1
        arcs = self.plant.predecessors if stop > at else self.plant.successors
        hole = at
        count: i64 = 0
        while at != stop + step:
            task = trial[at]
            carried = at == first
            for arc in range(arcs.first[task], arcs.first[task + 1]):
                carried = carried or marks[arcs.item[arc]] == 1
            if carried:
                marks[task] = 1
                self.carried[count] = task
                count += 1
            else:
                trial[hole] = task
                hole += step
            at += step
        for index in range(count):
            marks[self.carried[index]] = 0
            trial[hole + index * step] = self.carried[index]


def _numbered_families(model: Model) -> vec[i64]:
    """Each family has the number of its last task. A task with none has its own."""
    families: dict[int, str] = model.families
    numbers = {family: task for task, family in families.items()}
    return vec[i64]([numbers[families[task]] if task in families else task for task in range(model.size)])


def _first_difference(one: vec[i64], other: vec[i64]) -> i64:
    for level in range(len(one)):
        if one[level] != other[level]:
            return level
    return -1
