"""Which tasks a try sets free, and how many. Both adapt to what has paid (Ropke and Pisinger, 2006)."""

from collections.abc import Callable, Sequence
from random import Random
from typing import Generic, TypeVar

import attrs

from dueline.instances.entities import NO_JOB, NO_MACHINE
from dueline.instances.schedule import Schedule

Pick = Callable[[Random, Schedule, Sequence[int], int], list[int]]
"""Takes about so many from tasks that are in order of their starts."""
Option = TypeVar("Option")

_FIRST_SIZE = 16.0
_FIRST_GAIN = 0.5  # so that one bad try does not settle it
_ADAPTATION = 1.06  # the factor by which a size grows or shrinks after a try
SHORT_MEMORY = 0.7  # for options that are drawn seldom, and whose gains shrink fast
_LEAST_SHARE = 0.1  # of the work that the best option gets


def window(random: Random, schedule: Schedule, tasks: Sequence[int], size: int) -> list[int]:
    """Tasks that start one after another."""
    begin = max(0, min(random.randint(-size // 2, len(tasks) - size // 2), len(tasks) - size))
    return list(tasks[begin : begin + size])


def scatter(random: Random, schedule: Schedule, tasks: Sequence[int], size: int) -> list[int]:
    return random.sample(tasks, min(size, len(tasks)))


def two_windows(random: Random, schedule: Schedule, tasks: Sequence[int], size: int) -> list[int]:
    """One can take over what the other gives up."""
    return [task for _ in range(2) for task in window(random, schedule, tasks, (size + 1) // 2)]


def jobs(random: Random, schedule: Schedule, tasks: Sequence[int], size: int) -> list[int]:
    """Whole jobs, from anywhere."""
    groups = _grouped(tasks, schedule.model.job_of, NO_JOB)
    random.shuffle(groups)
    return _whole(groups, size)


def near_jobs(random: Random, schedule: Schedule, tasks: Sequence[int], size: int) -> list[int]:
    """Whole jobs that are under way at about the same time."""
    groups, starts = _grouped(tasks, schedule.model.job_of, NO_JOB), schedule.starts
    time = starts[random.choice(tasks)]
    groups.sort(key=lambda group: abs(starts[random.choice(group)] - time))
    return _whole(groups, size)


def hosts(random: Random, schedule: Schedule, tasks: Sequence[int], size: int) -> list[int]:
    """What runs on a few machines, over a longer time than a window covers."""
    groups = _grouped(
        window(random, schedule, tasks, size * random.randint(2, 6)), schedule.machines, NO_MACHINE
    )
    random.shuffle(groups)
    return [task for group in groups for task in group][:size]


def picks_for(schedule: Schedule) -> list[Pick]:
    """Those that differ on this model."""
    picks: list[Pick] = [window, two_windows, scatter]
    if len(schedule.model.jobs) > 1:
        picks += [jobs, near_jobs]
    if len(set(schedule.machines) - {NO_MACHINE}) > 1:
        picks.append(hosts)
    return picks


def _grouped(tasks: Sequence[int], owners: Sequence[int], nobody: int) -> list[list[int]]:
    groups: dict[int, list[int]] = {}
    for task in tasks:
        groups.setdefault(-1 - task if owners[task] == nobody else owners[task], []).append(task)
    return list(groups.values())


def _whole(groups: list[list[int]], size: int) -> list[int]:
    """The first groups. One that is far too large is cut short."""
    taken: list[int] = []
    for group in groups:
        if taken and len(taken) + len(group) // 2 > size:
            break
        taken += group[: 3 * size]
    return taken


@attrs.define(eq=False)
class Arm(Generic[Option]):
    """One option, with its recent tries. `size` is in tasks."""

    option: Option
    size: float = _FIRST_SIZE
    gain: float = _FIRST_GAIN
    work: float = 1.0
    tries: float = 0.0
    memory: float = 0.99  # what a try counts for, against the next

    def record(self, gain: float, work: int) -> None:
        self.gain = self.memory * self.gain + gain
        self.work = self.memory * self.work + work
        self.tries = self.memory * self.tries + 1

    def resize(self, exhausted: bool, least: int, most: int) -> None:
        """It settles where half of the tries are searched to the end."""
        size = self.size * _ADAPTATION if exhausted else self.size / _ADAPTATION
        self.size = max(least, min(most, size))


def draw(random: Random, arms: Sequence[Arm[Option]]) -> Arm[Option]:
    """Work goes to each in proportion to what it has lately gained for its work."""
    if untried := [arm for arm in arms if not arm.tries]:
        return untried[0]
    rates = [arm.gain / arm.work for arm in arms]
    least = _LEAST_SHARE * max(rates) or 1.0
    weights = [max(rate, least) * arm.tries / arm.work for rate, arm in zip(rates, arms, strict=True)]
    return random.choices(arms, weights)[0]
