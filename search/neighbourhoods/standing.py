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
_MOST_WORK = 20 * MILLISECOND
_WORK_GROWTH = 1.03
_WORK_RELIEF = 1.2
_SMALLEST_SIZE = 2
_LOOSENESS = (0, 2)  # for each free task, how many more may change their modes and machines
_NOISE = 0.2  # how far the search is steered off a free task's start, as a part of the schedule's length
_CHANCE_OF_ANOTHER_MODE = 0.3
_STEPS_PER_TASK = 2 * MICROSECOND  # for each pass over a schedule


class Freedom(NamedTuple):
    pick: Pick
    looseness: int


class StandingSearch:
    """It takes any schedule that is no worse than its current one, and is steered away from that."""

    def __init__(self, run: Run, random: Random, start: Schedule) -> None:
        self.run, self.random = run, random
        self.frame = Frame(run)
        self.choosing = [task for task, choices in enumerate(self.frame.choices) if choices]
        looseness = _LOOSENESS if self.choosing else (0,)
        self.arms = [Arm(Freedom(pick, loose)) for pick in picks_for(start) for loose in looseness]
        self.budget: float = _LEAST_WORK
        self.followed: Schedule | None = None  # the run's best, when it was last looked at
        self.current, self.value = start, 0
        self.order: list[int] = []
        self.found: Schedule | None = None

    @property
    def work(self) -> int:
        return int(self.frame.store.meter.steps)

    def finish(self) -> None:
        report_effort(self.run, self.frame.store)

    def attempt(self) -> Slices[int]:
        """One try. Returns by how much it has improved the run's schedule."""
        self._catch_up()
        began, frame, arm = self.work, self.frame, draw(self.random, self.arms)
        free = arm.option.pick(self.random, self.current, self.order, round(arm.size))
        loose = scatter(self.random, self.current, self.choosing, round(arm.size * arm.option.looseness))
        self.found, exhausted = None, True
        if frame.enter(free, loose, self.value, 2 * max(self.current.ends) - min(self.run.model.releases)):
            self._steer_away(free, loose)
            exhausted = yield from descend(frame.solver, frame.encoding.cost, int(self.budget), self._take)
        frame.leave()
        upper = self.run.upper or 0
        gained = self.found is not None and self._accept(self.found)
        arm.record(gained, self.work - began)
        arm.resize(exhausted, _SMALLEST_SIZE, self.run.model.size)
        budget = self.budget / _WORK_RELIEF if gained else self.budget * _WORK_GROWTH
        self.budget = max(_LEAST_WORK, min(_MOST_WORK, budget))
        return upper - (self.run.upper or 0)

    def _catch_up(self) -> None:
        best = self.run.incumbent
        if best is not None and best.schedule is not self.followed:
            self.followed = best.schedule
            self.frame.steer_to(best.schedule, best.values[0])
            self._settle(best.schedule, best.values[0])

    def _settle(self, schedule: Schedule, value: int) -> None:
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

    def _take(self) -> None:
        self.found = self.frame.tasks.schedule()
        self._spend(1)

    def _accept(self, schedule: Schedule) -> bool:
        run, value = self.run, objective_value(schedule, self.run.objective)
        gained = value < self.value
        self._settle(schedule, value)
        self._spend(1)
        if run.upper is not None and value < run.upper:
            self._spend(5)
            self.followed = schedule if run.propose(schedule) else None
        return gained

    def _spend(self, passes: int) -> None:
        self.frame.store.meter.spend(passes * _STEPS_PER_TASK * self.run.model.size)
