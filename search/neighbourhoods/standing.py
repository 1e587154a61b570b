"""A walk from schedule to schedule on a standing encoding, for models that are small enough to have one."""

from random import Random
from typing import NamedTuple

from dueline.engine.meter import MICROSECOND, MILLISECOND
from dueline.instances.entities import NO_JOB
from dueline.instances.objectives import objective_value
from dueline.instances.schedule import Schedule
from dueline.search.exact.statistics import report_effort
from dueline.search.neighbourhoods.choice import Arm, Pick, draw, picks_for, scatter
from dueline.search.neighbourhoods.descent import Slices, descend
from dueline.search.neighbourhoods.frame import Frame
from dueline.search.run import Run

# The work of a try grows while nothing is gained, and falls again with each gain.
_LEAST_WORK = 3 * MILLISECOND
_MOST_WORK = 25 * MILLISECOND
_WORK_GROWTH = 1.03
_WORK_RELIEF = 1.2
_SLACK = 0.02  # once it is at its most, a try may exceed the best value by up to this part
# After so much work without a gain, a try must undo a few things, and may exceed the best by this part.
_PATIENCE = 1500 * MILLISECOND
_UNDONE = 3
_DEVIATION = 0.04
_SMALLEST_SIZE = 2
_LOOSENESS = (0, 2)  # for each free task, how many more may change their modes and machines
_NOISE = 0.2  # how far the search is steered off a free task's start, as a part of the schedule's length
_CHANCE_OF_ANOTHER_MODE = 0.3
_STEPS_PER_TASK = 2 * MICROSECOND  # for each pass over a schedule


class Freedom(NamedTuple):
    pick: Pick
    looseness: int


class StandingSearch:
    """It is steered away from its current schedule, and takes any that is no worse, or later hardly worse."""

    def __init__(self, run: Run, random: Random, start: Schedule) -> None:
        self.run, self.random = run, random
        self.frame = Frame(run)
        self.choosing = [task for task, choices in enumerate(self.frame.choices) if choices]
        looseness = _LOOSENESS if self.choosing else (0,)
        self.arms = [Arm(Freedom(pick, loose)) for pick in picks_for(start) for loose in looseness]
        self.budget: float = _LEAST_WORK
        self.followed: Schedule | None = None  # the run's best, when it was last looked at
        self.current, self.value = start, 0
        self.settled_at = 0  # the work at which the value last changed
        self.order: list[int] = []
        self.found: Schedule | None = None

    @property
    def work(self) -> int:
        return int(self.frame.store.meter.steps)

    def finish(self) -> None:
        report_effort(self.run, self.frame.store)

    def attempt(self) -> Slices[int]:
        """One try. Returns by how much it has improved the run's schedule."""
        best = self._catch_up()
        began, value, arm = self.work, self.value, draw(self.random, self.arms)
        is_stuck = began - self.settled_at > _PATIENCE
        exhausted = yield from self._search(arm, self._allowed(best, is_stuck), is_stuck)
        gain = 0 if self.found is None else self._accept(self.found)
        if is_stuck:
            self.budget = _LEAST_WORK
            return gain
        arm.record(self.value < value, self.work - began)
        arm.resize(exhausted, _SMALLEST_SIZE, self.run.model.size)
        budget = self.budget / _WORK_RELIEF if self.value < value else self.budget * _WORK_GROWTH
        self.budget = max(_LEAST_WORK, min(_MOST_WORK, budget))
        return gain

    def _search(self, arm: Arm[Freedom], most: int, must_leave: bool) -> Slices[bool]:
        """Look for a value of at `most` so much. Says whether it has seen all."""
        frame, current, random = self.frame, self.current, self.random
        free = arm.option.pick(random, current, self.order, round(arm.size))
        loose = scatter(random, current, self.choosing, round(arm.size * arm.option.looseness))
        self.found, exhausted = None, True
        if frame.enter(free, loose, most, 2 * max(current.ends) - min(self.run.model.releases)):
            self._steer_away(free, loose)
            if must_leave:
                frame.disturb(current, random, random.randint(1, _UNDONE))
            exhausted = yield from descend(frame.solver, frame.encoding.cost, int(self.budget), self._take)
        frame.leave()
        return exhausted

    def _allowed(self, best: int, is_stuck: bool) -> int:
        """A maximum is measured against the schedule's length, since a lateness can be near 0."""
        scale = (
            max(self.current.ends) - min(self.current.starts) if self.run.objective.is_maximum else abs(best)
        )
        if is_stuck:
            return best + 1 + int(_DEVIATION * scale)
        if self.frame.flow is not None:
            return self.value - 1  # it is not steered, and would only find the same schedule again
        slack = _SLACK * self.random.random() if self.budget == _MOST_WORK else 0
        return max(self.value, best + int(slack * scale))

    def _catch_up(self) -> int:
        """Follow a better schedule that the run has got from elsewhere. Returns the run's value."""
        best = self.run.incumbent
        assert best is not None
        if best.schedule is not self.followed:
            self.followed = best.schedule
            self.frame.steer_to(best.schedule, best.values[0])
            self._settle(best.schedule, best.values[0])
        return best.values[0]

    def _settle(self, schedule: Schedule, value: int) -> None:
        if value != self.value:
            self.settled_at = self.work
        self.current, self.value = schedule, value
        self.frame.keep(schedule)
        self.order = sorted(range(len(schedule.starts)), key=schedule.starts.__getitem__)

    def _steer_away(self, free: list[int], loose: list[int]) -> None:
        """The tasks of a job are shifted together."""
        random, model = self.random, self.run.model
        reach = int(_NOISE * (max(self.current.ends) - min(self.current.starts)))
        owners = {task: -1 - task if model.job_of[task] == NO_JOB else model.job_of[task] for task in free}
        shifts = {owner: random.randint(-reach, reach) for owner in dict.fromkeys(owners.values())}
        self.frame.shift({task: shifts[owner] for task, owner in owners.items()})
        for task in (*free, *loose):
            if len(model.multi_mode.get(task, ())) > 1 and random.random() < _CHANCE_OF_ANOTHER_MODE:
                self.frame.prefer(task, random.randrange(len(model.multi_mode[task])))

    def _take(self) -> int:
        self.found = self.frame.solution()
        self._spend(1)
        return self.frame.cost_of(self.found)

    def _accept(self, schedule: Schedule) -> int:
        """Returns what the run gains by it. If the checker objects, the next try starts from the best."""
        run, value = self.run, objective_value(schedule, self.run.objective)
        if self.frame.flow is not None:
            self.frame.steer_to(schedule, value)
        self._settle(schedule, value)
        self._spend(1)
        if run.upper is None or (gain := run.upper - value) <= 0:
            return 0
        self._spend(5)
        self.followed = schedule if run.propose(schedule) else None
        return gain

    def _spend(self, passes: int) -> None:
        self.frame.store.meter.spend(passes * _STEPS_PER_TASK * self.run.model.size)
