"""Setups outside breaks: each has a first and a last working instant, between its two tasks."""

from ortools.sat.python.cp_model import IntVar, LinearExpr, LinearExprT

from dueline.instances.constraints.breaks import Breaks
from dueline.instances.constraints.working_setups import WorkingSetups
from dueline.instances.errors import UnsupportedError
from dueline.instances.model import Model
from dueline.reference.calendars import Downs
from dueline.reference.kinds import CONSTRAINTS, ROOM, Room
from dueline.reference.variables import CpSatModel
from dueline.reference.windows import WorkingWindows, longest_span


@CONSTRAINTS.enter(WorkingSetups)
def add(cp: CpSatModel, table: WorkingSetups) -> None:
    for machine in sorted(table.hosts):
        setups = [step for step in cp.steps.get(machine, ()) if step.time]
        if setups and (breaks := _breaks_of(cp.problem, machine)):
            from_zero = any(step.before is None for step in setups)
            windows = WorkingWindows(cp, breaks, min(0, cp.origin) if from_zero else cp.origin)
            begun = {
                task: _instant(cp, windows, task, True) for task in dict.fromkeys(s.before for s in setups)
            }
            done = {
                task: _instant(cp, windows, task, False) for task in dict.fromkeys(s.after for s in setups)
            }
            for step in setups:
                (first, has_first), (last, has_last) = begun[step.before], done[step.after]
                cp.model.add_bool_and([has_first, has_last]).only_enforce_if(step.taken)
                cp.model.add(last - first + 1 >= step.time).only_enforce_if(step.taken)


@ROOM.enter(WorkingSetups)
def room(model: Model, table: WorkingSetups) -> Room:
    try:
        spans = [
            longest_span(_breaks_of(model, machine), max(model.setups.get(machine, {}).values(), default=0))
            for machine in table.hosts
        ]
    except UnsupportedError:  # `add` will refuse the same breaks
        spans = []
    return Room(for_each_task=max(spans, default=0))


def _breaks_of(model: Model, machine: int) -> Downs:
    table = model.constraints.table(Breaks)
    return frozenset([*table.calendars.get(machine, ()), *table.of_all])


def _instant(
    cp: CpSatModel, windows: WorkingWindows, task: int | None, after: bool
) -> tuple[LinearExpr, IntVar]:
    """The work done by a working instant after or before the task, and the literal for there being one."""
    instant, exists = cp.model.new_int_var(windows.origin, cp.horizon, ""), cp.model.new_bool_var("")
    free_from: LinearExprT = 0 if task is None else cp.ends[task]
    is_placed = instant >= free_from if after or task is None else instant < cp.starts[task]
    cp.model.add(is_placed).only_enforce_if(exists)
    return windows.work_before(instant, [exists]), exists
