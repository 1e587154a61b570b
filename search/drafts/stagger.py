"""What to steer towards, with no schedule yet, when tasks block their machines.

The earliest starts let every job in at once, and the search is then slow to get out of the deadlock. So each
line of blocking tasks is put, as one rigid piece, where it first fits. The result need not be feasible.
"""

from bisect import bisect_right, insort
from collections import defaultdict
from itertools import count

import attrs

from dueline.instances.constraints.blocking import Blocking
from dueline.instances.entities import NO_MACHINE
from dueline.instances.model import Model
from dueline.instances.schedule import Schedule
from dueline.search.exact.precedence_graph import Pacer, successors_of


def staggered(earliest: Schedule, paced: Pacer) -> Schedule:
    """`earliest` has each task at its earliest start."""
    model = earliest.model
    plan = attrs.evolve(
        earliest, starts=list(earliest.starts), ends=list(earliest.ends), machines=list(earliest.machines)
    )
    lanes, successors, delays = _Bookings(plan), successors_of(model), [0] * model.size
    tries = iter(paced(count()))  # lines are short, so the limits are checked as their tries add up
    for line in sorted(_lines(model), key=lambda tasks: _rank(earliest, tasks)):
        tasks = [task for task in line if task not in plan.skipped]
        delay = max((delays[task] for task in tasks), default=0)
        while wait := max((lanes.wait(task, delay)[0] for task in paced(tasks)), default=0):
            delay += wait
            next(tries)
        for task in tasks:
            lanes.book(task, delay)
            for after, lag in successors[task]:
                delays[after] = max(delays[after], plan.ends[task] + lag - earliest.starts[after])
    return plan


def _rank(earliest: Schedule, line: list[int]) -> tuple[int, int]:
    """By start, and then the longest first."""
    return min(earliest.starts[task] for task in line), -max(earliest.ends[task] for task in line)


def _lines(model: Model) -> list[list[int]]:
    """The sets of tasks that blocking ties together. Any other task is a set by itself."""
    line_of = [[task] for task in range(model.size)]
    for record in model.constraints.of(Blocking):
        short, long = sorted((line_of[record.task], line_of[record.until]), key=len)
        if short is not long:
            long += short
            for task in short:
                line_of[task] = long
    return [line for task, line in enumerate(line_of) if line[0] == task]


@attrs.define
class _Bookings:
    plan: Schedule
    busy: defaultdict[int, list[tuple[int, int]]] = attrs.field(
        factory=lambda: defaultdict(list)
    )  # (end, start)

    def wait(self, task: int, delay: int) -> tuple[int, int]:
        """How much more the task must be delayed at least, and on which machine."""
        plan = self.plan
        start, end = plan.starts[task] + delay, plan.ends[task] + delay
        modes = (mode for mode in plan.model.modes_of(task) if mode.name == plan.modes.get(task))
        return min((self._wait_on(mode.machine, start, end), mode.machine) for mode in modes)

    def _wait_on(self, machine: int, start: int, end: int) -> int:
        lane = self.busy[machine]
        at = bisect_right(lane, start, key=lambda booking: booking[0])
        return lane[at][0] - start if at < len(lane) and lane[at][1] < end else 0

    def book(self, task: int, delay: int) -> None:
        plan = self.plan
        plan.machines[task] = machine = self.wait(task, delay)[1]
        plan.starts[task] += delay
        plan.ends[task] += delay
        if machine != NO_MACHINE:
            insort(self.busy[machine], (plan.ends[task], plan.starts[task]))
