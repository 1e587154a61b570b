"""The ways in which tasks can run. The questions here make no object for a task with only one."""

from collections.abc import Iterable, Mapping
from typing import Any

from dueline.instances.entities import NO_MACHINE, Machine, Mode, TaskTable
from dueline.instances.errors import ModelError
from dueline.instances.values import integer


def stated_modes(
    model: TaskTable,
    duration: int | None,
    machine: Machine | str | None,
    machines: Iterable[Any] | None,
    of: str,
) -> tuple[Mode, ...]:
    """From the arguments of `add_task`, checked."""
    find = model.machines.find
    if machines is None:
        host = NO_MACHINE if machine is None else find(machine).index
        return (Mode(host, integer(duration, f"the duration {of}", 0)),)
    if machine is not None or isinstance(machines, str | Machine):
        raise ModelError(f"give either one machine= or a collection of machines= {of}")
    if isinstance(machines, Mapping) and duration is not None:
        raise ModelError(f"the duration {of} is given twice: in duration= and in machines=")
    pairs = machines.items() if isinstance(machines, Mapping) else ((m, duration) for m in machines)
    modes = tuple(Mode(find(host).index, integer(time, f"the duration {of}", 0)) for host, time in pairs)
    if not modes or len({mode.machine for mode in modes}) < len(modes):
        raise ModelError(f"the machines {of} must be at least one, each named once")
    return modes


def duration_on(model: TaskTable, task: int, machine: int) -> int | None:
    """None if the task cannot run there. NO_MACHINE is where a task that needs no machine runs."""
    if task in model.multi_mode:
        return next((mode.duration for mode in model.multi_mode[task] if mode.machine == machine), None)
    return model.durations[task] if model.machine_of[task] == machine else None


def can_run_on(model: TaskTable, task: int, machine: int) -> bool:
    return duration_on(model, task, machine) is not None


def longest_duration(model: TaskTable, task: int) -> int:
    modes = model.multi_mode.get(task)
    return max(mode.duration for mode in modes) if modes else model.durations[task]


def machines_of(model: TaskTable, task: int) -> list[int]:
    """[NO_MACHINE] if the task needs none."""
    modes = model.multi_mode.get(task)
    return [mode.machine for mode in modes] if modes else [model.machine_of[task]]


def used_machines(model: TaskTable) -> set[int]:
    """Those on which some task can run."""
    used = set(model.machine_of).union(mode.machine for modes in model.multi_mode.values() for mode in modes)
    return used - {NO_MACHINE}


def tasks_by_machine(model: TaskTable) -> list[list[tuple[int, int]]]:
    """For each machine, the (task, duration) of those that may run on it."""
    hosted: list[list[tuple[int, int]]] = [[] for _ in range(len(model.machines) + 1)]
    for task, (machine, duration) in enumerate(zip(model.machine_of, model.durations, strict=True)):
        if task in model.multi_mode:
            for mode in model.multi_mode[task]:
                hosted[mode.machine].append((task, mode.duration))
        else:
            hosted[machine].append((task, duration))
    return hosted[:NO_MACHINE]
