"""The optimum of a tiny model by brute force, with `dueline.check` as the only judge of feasibility.

Every choice of machines and skipped tasks is tried, and every order of starts. Each task in turn is tried
at every time from the previous start on, so this suits about four short tasks; about seven if the model
has nothing that makes it useful to wait.
"""

from itertools import product
from math import lcm

from dueline import Schedule, check
from dueline.instances.constraints.choice import Choice
from dueline.instances.constraints.stages import Stages
from dueline.instances.derive import copy_of
from dueline.instances.features import Feature, features_of
from dueline.instances.objectives import objective_value

REWARDS_WAITING = {Feature.TIME_LINKS, Feature.SAME_ORDER, Feature.NO_IDLE, Feature.RULES}
ORDERS = {Feature.PRECEDENCES, Stages.noun}


def optimum(model, patience=12):
    """The best values of the objectives, by priority; None if there is no schedule.

    `patience` is the longest that a custom rule can make it worth leaving everything idle.
    """
    return Enumeration(model, patience if model.propagators else 0).run()


def without_completeness(model):
    """The model that a part of a schedule must satisfy, if the tasks left out all start later."""
    relaxed = copy_of(model)
    relaxed.optional, relaxed.propagators = set(range(model.size)), []
    relaxed.constraints.of(Choice).clear()
    return relaxed


class Enumeration:
    def __init__(self, model, patience):
        self.model, self.partial, self.objectives = model, without_completeness(model), model.objectives
        self.best = None
        breaks = [pause for pauses in model.breaks.values() for pause in pauses]
        deliveries = [time for stock in model.consumables for time, _ in stock.deliveries]
        self.last_date = max(
            [0, *model.releases, *model.pins.values(), *deliveries, *(b.end for b in breaks)]
        )
        setups = [time for table in model.setups.values() for time in table.values()]
        lags = [max(arc.lag, -(arc.max_lag or 0)) for arc in model.precedences]
        # After the last date, a longer idle stretch could be cut by one period of the calendars.
        self.period = lcm(*(pause.every or 1 for pause in breaks))
        self.longest_wait = max([0, *setups, *lags]) + self.period - 1 + patience
        features = features_of(model)
        may_tie = Feature.ZERO_DURATIONS in features and not features.isdisjoint(ORDERS)
        self.waits = may_tie or bool(features & REWARDS_WAITING)

    def run(self):
        model = self.model
        for modes in product(*map(self.ways_to_run, range(model.size))):
            self.skipped = frozenset(task for task, mode in enumerate(modes) if mode is None)
            if all(len(set(group) - self.skipped) == 1 for group in model.choices):
                self.machines = [mode[0] if mode else -1 for mode in modes]
                self.durations = [mode[1] if mode else 0 for mode in modes]
                self.extend({}, min(model.releases, default=0))
        return self.best

    def ways_to_run(self, task):
        modes = [mode for mode in self.model.modes(task) if self.fits_alone(task, *mode)]
        return [*modes, None] if task in self.model.optional else modes

    def fits_alone(self, task, machine, duration):
        size = self.model.size
        alone = without_completeness(self.model)
        alone.setups.clear()
        for start in range(self.model.releases[task], self.last_date + self.period + 1):
            end = self.end_of(task, machine, duration, start)
            others = frozenset(range(size)) - {task}
            if not check(alone, Schedule(alone, [start] * size, [end] * size, [machine] * size, others)):
                return True
        return False

    def end_of(self, task, machine, duration, start):
        breaks = self.model.breaks.get(machine, ()) if task in self.model.pausing else ()
        time, give_up = start, max(start, self.last_date) + (duration + 1) * self.period
        while breaks and duration and time < give_up:
            duration -= not any(next(pause.spans(time, time + 1), None) for pause in breaks)
            time += 1
        return time + duration

    def extend(self, placed, now):
        """Try every task that is not yet placed as the next to start. `placed` holds (start, end) by task."""
        model = self.model
        waiting = [task for task in range(model.size) if task not in placed and task not in self.skipped]
        if not waiting:
            schedule = self.earliest(placed, now)
            if not check(model, schedule) and self.improves(schedule):
                self.best = self.values(schedule)
        last_start = max([self.last_date, *(end for _, end in placed.values())]) + self.longest_wait
        for task in waiting:
            for start in range(max(now, model.releases[task]), last_start + 1):
                end = self.end_of(task, self.machines[task], self.durations[task], start)
                longer = placed | {task: (start, end)}
                hope = self.earliest(longer, start)
                if self.too_late(hope, placed) or not self.improves(hope):
                    break
                absent = self.skipped.union(waiting) - {task}
                if not check(
                    self.partial, Schedule(self.partial, hope.starts, hope.ends, self.machines, absent)
                ):
                    self.extend(longer, start)
                    if not self.waits:
                        break

    def earliest(self, placed, now):
        """The placed tasks, and all others as if they could start at once."""
        starts = [max(now, release) for release in self.model.releases]
        ends = [start + duration for start, duration in zip(starts, self.durations, strict=True)]
        for task, (start, end) in placed.items():
            starts[task], ends[task] = start, end
        return Schedule(self.model, starts, ends, self.machines, self.skipped)

    def too_late(self, hope, placed):
        """Whether a task that is not in `placed` has missed its last chance."""
        model = self.model
        free = set(range(model.size)) - self.skipped - placed.keys()
        for task in free:
            deadline, start = model.deadlines[task], hope.starts[task]
            if (deadline is not None and hope.ends[task] > deadline) or start > model.pins.get(task, start):
                return True
        for arc in model.precedences:
            first = (hope.ends if arc.link.from_end else hope.starts)[arc.before]
            gap = (hope.ends if arc.link.to_end else hope.starts)[arc.after] - first
            if arc.before in free and arc.after in placed and gap < arc.lag:
                return True
            if arc.before in placed and arc.after in free and arc.max_lag is not None and gap > arc.max_lag:
                return True
        return False

    def values(self, schedule):
        return tuple(objective_value(schedule, objective) for objective in self.objectives)

    def improves(self, schedule):
        return self.best is None or self.values(schedule) < self.best
