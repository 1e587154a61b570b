"""The columns of a schedule, and the ways in which checks and objectives walk through them."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import accumulate
from typing import Protocol

from dueline.instances.entities import NO_MACHINE


class Timing(Protocol):
    """A `Schedule`, for the parts that a model is made of. The entries of skipped tasks mean nothing."""

    @property
    def starts(self) -> list[int]: ...

    @property
    def ends(self) -> list[int]: ...

    @property
    def machines(self) -> list[int]: ...

    @property
    def skipped(self) -> frozenset[int]: ...

    @property
    def modes(self) -> Mapping[int, str]: ...

    @property
    def extras(self) -> Mapping[int, tuple[int, ...]]: ...

    @property
    def variables(self) -> Mapping[str, int]: ...


def held_by(timing: Timing, task: int) -> tuple[int, ...]:
    """All the machines that the task holds, its own first."""
    own, extras = timing.machines[task], timing.extras.get(task, ())
    return extras if own == NO_MACHINE else (own, *extras)


def running(timing: Timing, tasks: Iterable[int]) -> Iterable[int]:
    return [task for task in tasks if task not in timing.skipped] if timing.skipped else tasks


def in_time_order(timing: Timing, tasks: Iterable[int]) -> list[int]:
    order = sorted(tasks, key=timing.ends.__getitem__)
    order.sort(key=timing.starts.__getitem__)
    return order


def sequences(timing: Timing, machines: Collection[int]) -> dict[int, list[int]]:
    """The tasks that hold each of these machines, in order of time."""
    hosted: dict[int, list[int]] = {machine: [] for machine in machines}
    hosts = timing.machines
    for task in running(timing, range(len(hosts))):
        if hosts[task] in hosted:
            hosted[hosts[task]].append(task)
    for task in running(timing, timing.extras):
        for extra in (hosted.keys() & timing.extras[task]) - {hosts[task]}:
            hosted[extra].append(task)
    return {machine: in_time_order(timing, tasks) for machine, tasks in hosted.items()}


def stay(timing: Timing, task: int, is_shared: bool) -> tuple[int, int]:
    """When a task comes to a machine and leaves it, for judging who goes first.

    On a shared machine each batch stands for one instant, twice its middle, so its members go in any order.
    """
    start, end = timing.starts[task], timing.ends[task]
    return (start + end, start + end) if is_shared else (start, end)


def lasting(timing: Timing, tasks: Iterable[int]) -> list[int]:
    """Those that take time. A task of length 0 is no one's neighbour."""
    return [task for task in tasks if timing.ends[task] > timing.starts[task]]


def overlaps(timing: Timing, order: list[int]) -> Iterator[tuple[int, int]]:
    """Of tasks in order of time, the pairs in which the second starts before the first has ended."""
    starts, ends = timing.starts, timing.ends
    last = order[0] if order else 0  # of the tasks so far, the one that ends last
    for task in order[1:]:
        if starts[task] < ends[last]:
            yield last, task
        if ends[task] > ends[last]:
            last = task


def levels(changes: Mapping[int, int]) -> list[tuple[int, int]]:
    """From the changes at each time, the (time, level from then on) steps."""
    times = sorted(changes)
    return list(zip(times, accumulate(changes[time] for time in times), strict=True))
