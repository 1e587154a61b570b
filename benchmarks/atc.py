"""The peer on plants: the best of a grid of dispatches by apparent tardiness cost with setups.

The machine that falls free first takes the task with the largest

    log(weight / (p + k3 * rest)) - max(0, due - now - p - 2 * rest) / k1 - wait / k2

where `p` is the task's duration, `rest` the later work of its job, and `wait` the setup or idle time before
it could start. So tasks that arrive soon compete too (Vepsalainen and Morton 1987; Lee, Bhaskaran and Pinedo
1997). It reads the model and shares no code with Dueline's search.
"""

import math
import multiprocessing
import statistics
from bisect import bisect_left, bisect_right
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

import dueline
from benchmarks.harness import Refused, checked

_TASKS_FOR_TWO_PROCESSES = 2000


class Constants(NamedTuple):
    k1: float
    k2: float
    k3: float


class Hours:
    """The working time of a machine. Its breaks are listed as far as they are asked about."""

    def __init__(self, breaks: list) -> None:
        self.breaks, self.horizon = breaks, 0
        self._list(1)

    def _list(self, horizon: int) -> None:
        self.horizon, self.opens, self.closes, self.done = horizon, [0], [], [0]
        for start, end in sorted(span for pause in self.breaks for span in pause.spans(0, horizon)):
            if start >= self.opens[-1]:
                self.closes.append(start)
                self.done.append(self.done[-1] + start - self.opens[-1])
                self.opens.append(end)
            self.opens[-1] = max(self.opens[-1], end)
        self.closes.append(math.inf)

    def worked(self, time: int) -> int:
        """The working time from 0 until then."""
        if time >= self.horizon:
            self._list(2 * time)
        shift = bisect_right(self.opens, time) - 1
        return self.done[shift] + min(time, self.closes[shift]) - self.opens[shift]

    def reached(self, work: int) -> int:
        """The first time by which so much work, above 0, is done."""
        while True:
            shift = bisect_left(self.done, work) - 1
            time = self.opens[shift] + work - self.done[shift]
            if time < self.horizon:
                return time
            self._list(2 * time)


class Shop:
    """What the rule needs of a model whose jobs are chains, and whose tasks pause over any breaks."""

    def __init__(self, model: dueline.Model) -> None:
        _refuse_other_shops(model)
        self.model = model
        tasks, machines = range(model.size), range(len(model.machines))
        self.durations = [{mode.machine: mode.duration for mode in model.modes_of(task)} for task in tasks]
        self.following = {arc.before: arc.after for arc in model.precedences}
        self.firsts = sorted(set(tasks).difference(self.following.values()))
        self.jobs = [model.jobs[job] for job in model.job_of]
        self.rest = [0] * model.size
        for task in self.firsts:
            chain = [task]
            while chain[-1] in self.following:
                chain.append(self.following[chain[-1]])
            for place, member in enumerate(chain):
                self.rest[member] = sum(model.durations[later] for later in chain[place + 1 :])
        examples = {model.families.get(task): task for task in tasks}
        numbers = {family: number for number, family in enumerate(examples)}
        self.families = [numbers[model.families.get(task)] for task in tasks]
        # By machine, family before and family after. The last row is for a machine's first task.
        self.setups = np.array(
            [
                [[model.setup_time(m, a, b) for b in examples.values()] for a in (*examples.values(), None)]
                for m in machines
            ]
        )
        self.hours = [Hours(list(model.breaks.get(machine, ()))) for machine in machines]


def _refuse_other_shops(model: dueline.Model) -> None:
    arcs, kinds = model.precedences, {record.section for record in model.constraints}
    orders = [model.jobs[job] for job in model.job_of if job >= 0]
    conditions = {
        "no constraints but precedences, setups and breaks": kinds <= {"precedences", "setups", "breaks"},
        "plain tasks": not (model.detailed or model.optional or any(model.deadlines) or any(model.dues)),
        "chains without lags": len(arcs) == model.size - len(model.jobs) and not any(a.lag for a in arcs),
        "a due date and a weight for each task's job": len(orders) == model.size
        and all(job.due is not None and job.weight for job in orders),
        "tasks that pause over breaks": not model.breaks or len(model.pausing) == model.size,
    }
    for need, is_met in conditions.items():
        if not is_met:
            raise Refused(f"the rule needs {need}")


class Station:
    """A machine during one dispatch, with the tasks that it could take next in columns."""

    def __init__(self, shop: Shop, machine: int, constants: Constants) -> None:
        self.shop, self.machine, self.constants = shop, machine, constants
        self.hours, self.setups = shop.hours[machine], shop.setups[machine]
        self.free, self.family, self.first_arrival = 0, -1, math.inf
        self.tasks: list[int] = []
        self.places: dict[int, int] = {}
        self.columns = np.empty((4, len(shop.firsts)))
        self.families = np.empty(len(shop.firsts), np.intp)

    def offer(self, task: int, ready: int) -> None:
        shop, place = self.shop, len(self.tasks)
        job, duration, rest = shop.jobs[task], shop.durations[task][self.machine], shop.rest[task]
        worth = math.log(job.weight / (duration + self.constants.k3 * rest))
        self.columns[:, place] = worth, job.due - duration - 2 * rest, ready, self.hours.worked(ready)
        self.families[place] = shop.families[task]
        self.tasks.append(task)
        self.places[task] = place
        self.first_arrival = min(self.first_arrival, ready)

    def withdraw(self, task: int) -> None:
        place, last = self.places.pop(task), self.tasks.pop()
        count, ready = len(self.tasks), self.columns[2, place]
        if last != task:
            self.tasks[place], self.places[last] = last, place
            self.columns[:, place], self.families[place] = self.columns[:, count], self.families[count]
        if ready == self.first_arrival:
            self.first_arrival = int(self.columns[2, :count].min()) if count else math.inf

    def turn(self) -> tuple[float, int]:
        """It chooses once it is free and has something to do."""
        return max(self.free, self.first_arrival), self.free

    def choice(self) -> int:
        """Nights are no part of a wait, since they cost the machine nothing."""
        (now, _), count, (k1, k2, _) = self.turn(), len(self.tasks), self.constants
        worth, urgent_from, _, worked_by_arrival = self.columns[:, :count]
        setups = np.maximum(self.setups[self.family] - (now - self.free), 0)
        wait = np.maximum(setups.take(self.families[:count]), worked_by_arrival - self.hours.worked(now))
        return self.tasks[(worth - np.maximum(urgent_from - now, 0) / k1 - wait / k2).argmax()]

    def run(self, task: int) -> tuple[int, int]:
        family, ready = self.shop.families[task], int(self.columns[2, self.places[task]])
        done = self.hours.worked(max(ready, self.free + int(self.setups[self.family, family])))
        self.free, self.family = self.hours.reached(done + self.shop.durations[task][self.machine]), family
        return self.hours.reached(done + 1) - 1, self.free


def dispatch(shop: Shop, constants: Constants) -> tuple[int, list[tuple[int, int, int]]]:
    """The weighted tardiness, and each task's start, end and machine."""
    model = shop.model
    stations = [Station(shop, machine, constants) for machine in range(len(model.machines))]
    for task in shop.firsts:
        for machine in shop.durations[task]:
            stations[machine].offer(task, model.releases[task])
    tardiness, slots = 0, [(0, 0, 0)] * model.size
    turns = [station.turn() for station in stations]
    for _ in range(model.size):
        station = stations[turns.index(min(turns))]
        task = station.choice()
        start, end = station.run(task)
        slots[task] = start, end, station.machine
        for machine in shop.durations[task]:
            stations[machine].withdraw(task)
            turns[machine] = stations[machine].turn()
        if (following := shop.following.get(task)) is None:
            tardiness += shop.jobs[task].weight * max(0, end - shop.jobs[task].due)
            continue
        for machine in shop.durations[following]:
            stations[machine].offer(following, max(end, model.releases[following]))
            turns[machine] = stations[machine].turn()
    return tardiness, slots


def grid(shop: Shop) -> list[Constants]:
    """Sixty sets of constants, scaled by the mean duration.

    With setups, `k2` matters most, and its best value falls as queues grow. Without, `k1` does.
    """
    mean = statistics.fmean(shop.model.durations)
    if shop.setups.any():
        waits = [factor * len(shop.firsts) ** -0.14 for factor in (0.6, 0.8, 1, 1.2, 1.5)]
        points = product((1, 3, 10, 60), waits, (0.12, 0.35, 0.9))
    else:
        points = product((1, 3, 6, 10, 16, 40), (0.02, 0.06, 0.15, 0.3, 0.6), (0, 0.35))
    return [Constants(mean * k1, mean * k2, k3) for k1, k2, k3 in points]


def _tardiness(shop: Shop, constants: Constants) -> int:
    return dispatch(shop, constants)[0]


def solve(model: dueline.Model, time_limit: float | None = None) -> dueline.Result:
    """The best dispatch on the grid, checked. It takes the time that it needs, whatever the limit."""
    shop = Shop(model)
    tried, value_of = grid(shop), partial(_tardiness, shop)
    if model.size < _TASKS_FOR_TWO_PROCESSES:
        values = list(map(value_of, tried))
    else:
        with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
            values = list(pool.map(value_of, tried, chunksize=len(tried) // 2))
    value, slots = dispatch(shop, tried[values.index(min(values))])
    schedule = dueline.Schedule(model, *map(list, zip(*slots, strict=True)))
    return checked(schedule, value, dueline.Status.FEASIBLE)
