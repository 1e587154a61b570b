"""Randomised dispatching for open shops. Large ones nearly always have a schedule as short as a load."""

from typing import Final, final

from librt.random import Random
from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.instances.constraint import disjunctive_sets
from dueline.instances.model import Model
from dueline.instances.schedule import Schedule
from dueline.search.local.rows import Entries, SparseRows, copy_into, zeros

_TRIES_IN_VAIN: Final = 100  # before starting afresh


def is_open_shop(model: Model) -> bool:
    """Whether each task has a machine and lies in exactly one disjunctive set, its job."""
    members = [task for group in disjunctive_sets(model) for task in group]
    return min(model.machine_of) >= 0 and len(members) == len(set(members)) == model.size


@final
class OpenShopSearch:
    """Builds non-delay schedules: of the tasks that can start, the one whose machine and job have most left.

    Machines and jobs are both lanes. Each try keeps the current schedule up to a random time and dispatches
    the rest anew. It stands if the lanes overrun the largest load by no more than before.
    """

    def __init__(self, model: Model, random: Random) -> None:
        size: i64 = model.size
        machines, jobs = len(model.machines), disjunctive_sets(model)
        self.model = model
        self.random = random
        self.origin: i64 = model.releases[0]
        self.duration = vec[i64](model.durations)
        self.lanes: i64 = machines + len(jobs)
        self.load = zeros(self.lanes)
        entries = Entries()
        for job, group in enumerate(jobs):
            for task in group:
                machine = model.machine_of[task]
                entries.add(machines + job, task, machine)
                entries.add(machine, task, machines + job)
                self.load[machines + job] += self.duration[task]
                self.load[machine] += self.duration[task]
        self.tasks = SparseRows(self.lanes, entries)  # by lane: (task, its other lane)
        self.noise: i64 = 3 * sum(model.durations) // model.size + 1
        self.largest_load: i64 = max(list(self.load))
        self.left, self.free_at = zeros(self.lanes), zeros(self.lanes)
        self.idle = zeros(self.lanes)  # 1 for a lane that has found nothing to start since it fell free
        self.start, self.current_start, self.best_start = zeros(size), zeros(size), zeros(size)
        self.current_overrun: i64 = INFINITY
        self.tries_left: i64 = 0
        self.best_length: i64 = INFINITY
        self.work: i64 = 0

    def value(self) -> i64:
        return self.origin + self.best_length

    def schedule(self) -> Schedule:
        return Schedule.from_starts(self.model, [start + self.origin for start in self.best_start])

    def adopt(self, schedule: Schedule) -> None:
        copy_into(self.best_start, vec[i64]([start - self.origin for start in schedule.starts]))
        self.best_length = max(schedule.ends) - self.origin

    def advance(self, work: i64, goal: i64) -> i64:
        self.work = 0
        while self.work < work and self.value() > goal:
            if self.tries_left == 0:
                self.current_overrun = INFINITY
                self._keep_until(0)
            else:
                self._keep_until(self._random_cut())
            self._judge(self._dispatch())
        return self.work

    def _random_cut(self) -> i64:
        """More often late than early, since most is lost near the end."""
        return self.largest_load - self.random.randrange((self.largest_load >> self.random.randrange(3)) + 1)

    def _judge(self, length: i64) -> None:
        overrun: i64 = 0
        for end in self.free_at:
            overrun = min(overrun + max(end - self.largest_load, i64(0)), i64(INFINITY - 1))
        self.tries_left = _TRIES_IN_VAIN if overrun < self.current_overrun else self.tries_left - 1
        if overrun <= self.current_overrun:
            self.current_overrun = overrun
            copy_into(self.current_start, self.start)
        if length < self.best_length:
            self.best_length = length
            copy_into(self.best_start, self.start)

    def _keep_until(self, cut: i64) -> None:
        for lane in range(self.lanes):
            self.left[lane] = 0
            self.free_at[lane] = cut
            self.idle[lane] = 0
            for entry in range(self.tasks.first[lane], self.tasks.first[lane + 1]):
                task = self.tasks.item[entry]
                start = self.current_start[task]
                if start < cut:
                    self.start[task] = start
                    self.free_at[lane] = max(self.free_at[lane], start + self.duration[task])
                else:
                    self.start[task] = -1
                    self.left[lane] += self.duration[task]
        self.work += 100 + 8 * len(self.start)

    def _dispatch(self) -> i64:
        """Start every task that has no start; return the makespan."""
        now: i64 = 0
        lane = self._next_lane()
        while lane >= 0:
            now = self.free_at[lane]
            self._serve(lane, now)
            lane = self._next_lane()
        return now

    def _next_lane(self) -> i64:
        """The first lane to fall free; of several, the one with most left."""
        best: i64 = -1
        time: i64 = INFINITY
        for lane in range(self.lanes):
            if not self.idle[lane] and self.free_at[lane] <= time:
                if self.free_at[lane] < time or self.left[lane] > self.left[best]:
                    best, time = lane, self.free_at[lane]
        self.work += 2 * self.lanes
        return best

    def _serve(self, lane: i64, now: i64) -> None:
        tasks = self.tasks
        best: i64 = -1
        most: i64 = -1
        for entry in range(tasks.first[lane], tasks.first[lane + 1]):
            if self.free_at[tasks.value[entry]] <= now and self.start[tasks.item[entry]] < 0:
                urgency = self.left[tasks.value[entry]] + self.random.randrange(self.noise)
                if urgency > most:
                    best, most = entry, urgency
        self.work += 20 + 4 * tasks.count(lane)
        if best < 0:
            self.idle[lane] = 1
            return
        task = tasks.item[best]
        self.start[task] = now
        self._occupy(lane, task)
        self._occupy(tasks.value[best], task)

    def _occupy(self, lane: i64, task: i64) -> None:
        self.free_at[lane] = self.start[task] + self.duration[task]
        self.left[lane] -= self.duration[task]
        self.idle[lane] = 0
