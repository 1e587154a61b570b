"""What a timer's schedule is worth: exactly, and as the energy that steers the search."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.instances.objectives import Goal
from dueline.instances.objectives.changeovers import SetupTime
from dueline.instances.objectives.maxima import Maximum, MaxTardiness
from dueline.instances.objectives.mode_costs import ModeCost
from dueline.instances.objectives.sums import Rates, Sum
from dueline.instances.objectives.term import Term
from dueline.search.local.lists.details import all_modes
from dueline.search.local.lists.plant import SKIP, PlantArrays
from dueline.search.local.sequences.tallies import Counted, TermTally
from dueline.search.local.sequences.timer import Timer
from dueline.search.run import Run


@final
class GoalCost:
    """Its `value` agrees with `objective_value`."""

    def __init__(self, run: Run, timer: Timer, goal: Goal) -> None:
        plant, factors = timer.layout.plant, dict(goal.terms)
        self.timer = timer
        self.per_unit_of_setup: i64 = factors.pop(SetupTime(), 0)
        factor = factors.pop(ModeCost(), 0)
        self.prices = vec[i64]([factor * mode.cost for _, mode in all_modes(plant.model)] if factor else [])
        self.tallies = [_tally_of(run, timer, term) for term in factors]
        self.factors = vec[i64](list(factors.values()))
        self.is_maximum: bool = len(goal.terms) == 1 and len(factors) == 1 and self.tallies[0].is_maximum

    def value(self) -> i64:
        value = self.per_unit_of_setup * self.timer.setup_time() if self.per_unit_of_setup else i64(0)
        for at in range(len(self.factors)):
            tally = self.tallies[at]
            tally.catch_up()
            value += self.factors[at] * tally.value()
        if len(self.prices):
            self.timer.work += self.timer.size
            for mode in self.timer.modes():
                value += i64(0) if mode == SKIP else self.prices[mode]
        return value

    def aim_at(self, value: i64) -> None:
        """From now on a maximum's energy is by how much its items pass this."""
        if self.is_maximum:
            self.tallies[0].target = value // self.factors[0]
            self.tallies[0].recount()

    def energy(self) -> i64:
        if not self.is_maximum:
            return self.value()
        tally = self.tallies[0]
        tally.catch_up()
        return tally.total

    def slope(self, task: i64) -> i64:
        if self.is_maximum:
            return self.tallies[0].slope(task)
        slope: i64 = 0
        for at in range(len(self.factors)):
            if not self.tallies[at].is_maximum:
                slope += self.factors[at] * self.tallies[at].slope(task)
        return slope

    def scale(self, length: float) -> float:
        """The energy that is at stake when a typical task is put off by `length`."""
        scale = float(self.per_unit_of_setup) * length / 4
        for at, tally in enumerate(self.tallies):
            rate = float(max(tally.per_unit_late, tally.per_unit_early))
            steps = float(max(tally.if_late, tally.if_skipped))
            scale += (
                float(i64(1) if self.is_maximum else self.factors[at])
                * tally.mean_weight
                * (rate * length + steps)
            )
        modes = self.timer.layout.modes
        for task in range(modes.size if len(self.prices) else i64(0)):
            own = self.prices[modes.first[task] : modes.first[task + 1]]
            scale += float(max(own) - min(own)) / float(modes.size)
        return scale or 1.0


@final
class Scoring:
    """Levels, in the order in which they count: the breach, each objective, the setups and the ends.

    The breach is by how much constraints and ceilings are broken. The last two let, of two equal schedules,
    the one with less setting up and waiting win.
    """

    def __init__(self, run: Run, timer: Timer) -> None:
        plant = timer.layout.plant
        self.timer = timer
        self.goals = [GoalCost(run, timer, goal) for goal in run.objectives]
        self.goal_count: i64 = len(self.goals)
        self.first = self.goals[0]
        self.capped = [GoalCost(run, timer, goal) for goal in run.ceilings]
        self.ceilings = vec[i64](list(run.ceilings.values()))
        limited = [point for point in range(2 * plant.size) if plant.latest[point] < INFINITY]
        self.lateness = TermTally(timer, [([point], plant.latest[point], 1) for point in limited], None, 0)
        self.is_limited = bool(limited)
        run.limits.check()
        last = [task for task in range(plant.size) if timer.layout.successors.count(task) == 0]
        self.ends = TermTally(
            timer, [([2 * task + 1], plant.earliest[2 * task], 1) for task in last], None, 0
        )
        self.tallies = [tally for cost in self.goals + self.capped for tally in cost.tallies]
        self.tallies += [self.lateness] if limited else []
        for at, cost in enumerate(self.capped):
            cost.aim_at(self.ceilings[at])
        dues = [due for tally in self.first.tallies for due in tally.due]
        self.longest_span: i64 = max(dues, default=0) - min(plant.model.releases)  # plus a maximum's value
        # Whether less of the machines' time tends to mean less of the first objective.
        self.gains_by_thrift = not plant.model.optional and any(
            one.per_unit_late for one in self.first.tallies
        )
        # The energy of a unit of the first objective, of the breach, and of the machines' time.
        self.regard: float = 1.0
        self.penalty: float = 1.0
        self.thrift: float = 0.0

    def recount(self) -> None:
        for tally in self.tallies:
            tally.recount()
        self.ends.recount()

    def breach(self) -> i64:
        breach = self.timer.excess
        if self.is_limited:
            self.lateness.catch_up()
            breach += self.lateness.total
        for at in range(len(self.ceilings)):
            cost = self.capped[at]
            over = cost.energy() if cost.is_maximum else max(cost.value() - self.ceilings[at], i64(0))
            breach = min(breach + over, i64(INFINITY))
        return breach

    def energy(self) -> float:
        sequences = self.timer.sequences
        busy = float(sequences.setup_time + sequences.work_time)
        return (
            self.regard * float(self.first.energy())
            + self.penalty * float(self.breach())
            + self.thrift * busy
        )

    def level(self, rank: i64) -> i64:
        """Of those after the breach."""
        if rank < self.goal_count:
            return self.goals[rank].value()
        if rank == self.goal_count:
            return self.timer.sequences.setup_time
        self.ends.catch_up()
        return self.ends.total

    def slope(self, task: i64) -> float:
        """Of the energy, as the task is put off."""
        slope = self.regard * float(self.first.slope(task))
        return slope + self.penalty * float(self.lateness.slope(task)) if self.is_limited else slope

    def keep(self) -> None:
        for tally in self.tallies:
            tally.keep()
        self.ends.keep()

    def undo(self) -> None:
        for tally in self.tallies:
            tally.undo()
        self.ends.undo()


def _tally_of(run: Run, timer: Timer, term: Term) -> TermTally:
    assert isinstance(term, (Maximum, MaxTardiness, Sum)), f"local search does not know {term.name}"
    plant = timer.layout.plant
    model = plant.model
    if isinstance(term, Maximum):
        dues: list[int | None] = term.due_dates(model)
        dated = [task for task, due in enumerate(dues) if due is not None]
        items: list[Counted] = [
            ([2 * task + 1], dues[task] or 0, 1)
            for task in run.paced(dated)
            if not _is_outdone(plant, task, dues)
        ]
        return TermTally(timer, items, None, 0 if model.optional.issuperset(dated) else -INFINITY)
    items = [(_last_ends(plant, item.tasks), item.due, item.weight) for item in run.paced(term.items(model))]
    rates: Rates | None = term.rates if isinstance(term, Sum) else None
    return TermTally(timer, items, rates, 0)


def _sure_followers(plant: PlantArrays, task: i64) -> list[int]:
    """The tasks that are sure to run and to end after this one has."""
    lags, end = plant.lags_from, 2 * task + 1
    arcs = range(lags.first[end], lags.first[end + 1])
    after: list[int] = [
        lags.item[arc] >> 1 for arc in arcs if lags.value[arc] >= 0 and lags.item[arc] & 1 == 0
    ]
    durations: list[int] = plant.model.durations
    return [other for other in after if plant.optional[other] == 0 and durations[other] > 0]


def _is_outdone(plant: PlantArrays, task: int, dues: list[int | None]) -> bool:
    own = dues[task] or 0
    later = [dues[other] for other in _sure_followers(plant, task)]
    return any(due is not None and due <= own for due in later)


def _last_ends(plant: PlantArrays, tasks: tuple[int, ...]) -> list[int]:
    if len(tasks) == 1:
        return [2 * tasks[0] + 1]
    members = set(tasks)
    return [2 * task + 1 for task in tasks if members.isdisjoint(_sure_followers(plant, task))]
