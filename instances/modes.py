"""The ways in which tasks can run. The questions here make no object for a task with only one."""

from collections.abc import Callable, Sequence

from dueline.instances.entities import NO_MACHINE, Mode, Need, TaskTable
from dueline.instances.timing import Timing


def duration_on(model: TaskTable, task: int, machine: int) -> int | None:
    """The least with which the task can hold the machine; None if it cannot. NO_MACHINE counts as one."""
    if task in model.detailed:
        modes = (mode for mode in model.multi_mode[task] if machine in (mode.machine, *mode.candidates))
        return min((mode.duration for mode in modes), default=None)
    if task in model.multi_mode:
        return next((mode.duration for mode in model.multi_mode[task] if mode.machine == machine), None)
    return model.durations[task] if model.machine_of[task] == machine else None


def can_run_on(model: TaskTable, task: int, machine: int) -> bool:
    return duration_on(model, task, machine) is not None


def longest_duration(model: TaskTable, task: int) -> int:
    """Of the least that each mode takes. One that may last longer than 0 counts as 1."""
    modes = model.multi_mode.get(task)
    return max(mode.duration or int(mode.is_elastic) for mode in modes) if modes else model.durations[task]


def greatest_length(model: TaskTable, task: int) -> int | None:
    """The most time from the task's start to its end; None if its modes and pauses set no limit."""
    if task in model.pausing:
        return None
    if task not in model.detailed:
        return longest_duration(model, task)
    limits = [mode.greatest_length for mode in model.multi_mode[task]]
    return None if None in limits else max(limit or 0 for limit in limits)


def machines_of(model: TaskTable, task: int) -> list[int]:
    """Its own machine in each mode, which may be NO_MACHINE. What it `needs` besides is left out."""
    modes = model.multi_mode.get(task)
    return [mode.machine for mode in modes] if modes else [model.machine_of[task]]


def used_machines(model: TaskTable) -> set[int]:
    """Those that some task can hold."""
    used = set(model.machine_of).union(mode.machine for modes in model.multi_mode.values() for mode in modes)
    used.update(
        host for task in model.detailed for mode in model.multi_mode[task] for host in mode.candidates
    )
    return used - {NO_MACHINE}


def tasks_by_machine(model: TaskTable) -> list[list[tuple[int, int]]]:
    """For each machine, the (task, least duration) of those that may hold it."""
    hosted: list[list[tuple[int, int]]] = [[] for _ in range(len(model.machines) + 1)]
    for task, (machine, duration) in enumerate(zip(model.machine_of, model.durations, strict=True)):
        if task not in model.multi_mode:
            hosted[machine].append((task, duration))
        elif task in model.detailed:
            for host, least in _least_by_machine(model.multi_mode[task]).items():
                hosted[host].append((task, least))
        else:
            for mode in model.multi_mode[task]:
                hosted[mode.machine].append((task, mode.duration))
    return hosted[:NO_MACHINE]


def _least_by_machine(modes: Sequence[Mode]) -> dict[int, int]:
    longest_first = sorted(modes, key=lambda mode: -mode.duration)
    return {host: mode.duration for mode in longest_first for host in (mode.machine, *mode.candidates)}


def mode_in(model: TaskTable, timing: Timing, task: int) -> Mode | None:
    """The mode in which a schedule runs the task; None if the task has no such mode."""
    wanted = timing.machines[task], timing.modes.get(task)
    return next((mode for mode in model.modes_of(task) if (mode.machine, mode.name) == wanted), None)


def wrong_length(show: Callable[[int], str], mode: Mode, length: int) -> str | None:
    """In words, how running for so long does not suit the mode; None if it does."""
    greatest = mode.greatest_length
    if length < mode.duration:
        return f"runs for {show(length)}, but needs {'at least ' * mode.is_elastic}{show(mode.duration)}"
    if greatest is not None and length > greatest:
        return f"runs for {show(length)}, but needs {'at most ' * mode.is_elastic}{show(greatest)}"
    return None


def meet_needs(machines: Sequence[int], needs: Sequence[Need]) -> bool:
    """Whether these machines can be dealt out so that each need gets its count, and none is left over."""
    places = [need for need in needs for _ in range(need.count)]
    if not len(places) == len(machines) == len(set(machines)):
        return False
    taken: dict[int, int] = {}  # by machine, its place

    def fill(place: int, tried: set[int]) -> bool:
        """An augmenting path, as in any bipartite matching."""
        offered = [machine for machine in machines if machine in places[place].machines]
        for machine in sorted(offered, key=taken.__contains__):
            if machine not in tried:
                tried.add(machine)
                if machine not in taken or fill(taken[machine], tried):
                    taken[machine] = place
                    return True
        return False

    return all(fill(place, set()) for place in range(len(places)))
