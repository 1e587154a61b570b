"""The current schedule, indexed once, so that a cut-out costs what it holds and not what the plant does."""

from collections.abc import Iterable
from random import Random
from typing import cast

from dueline.instances.constraint import Constraint, TabularConstraint
from dueline.instances.constraints.batches import Batches
from dueline.instances.constraints.blocking import Blocking
from dueline.instances.constraints.breaks import Breaks
from dueline.instances.constraints.consecutive import Consecutive
from dueline.instances.constraints.consumables import Consumables
from dueline.instances.constraints.date_limits import DateLimits
from dueline.instances.constraints.no_idle import NoIdle
from dueline.instances.constraints.pins import Pins
from dueline.instances.constraints.precedence import Precedence
from dueline.instances.constraints.resources import Resources
from dueline.instances.constraints.same_order import SameOrder
from dueline.instances.constraints.same_sequence import SameSequence
from dueline.instances.constraints.setups import Setups
from dueline.instances.constraints.side_constraints import SideConstraints
from dueline.instances.constraints.span import Span
from dueline.instances.constraints.stages import Stages
from dueline.instances.constraints.user_variables import UserVariables
from dueline.instances.constraints.working_setups import WorkingSetups
from dueline.instances.schedule import Schedule
from dueline.search.neighbourhoods.cutouts import relations, tables
from dueline.search.neighbourhoods.cutouts.costs import CostCutter
from dueline.search.neighbourhoods.cutouts.cut import Cutout, Cutter, Revision, Whereabouts
from dueline.search.neighbourhoods.cutouts.linear import LinearCutter
from dueline.search.neighbourhoods.cutouts.occupancy import Occupancy
from dueline.search.neighbourhoods.cutouts.rules import RuleCutter
from dueline.search.neighbourhoods.cutouts.stocks import StockCutter
from dueline.search.run import Run

_CUTTERS: dict[type[Constraint], type[Cutter]] = {
    Precedence: relations.LagCutter,
    Blocking: relations.LagCutter,
    Stages: relations.StageCutter,
    Span: relations.SpanCutter,
    SameOrder: relations.OneOrderCutter,
    SameSequence: relations.OneOrderCutter,
    Consecutive: relations.ConsecutiveCutter,
    DateLimits: tables.DateLimitCutter,
    Setups: tables.SetupCutter,
    Breaks: tables.BreakCutter,
    WorkingSetups: tables.WorkingSetupCutter,
    NoIdle: tables.NoIdleCutter,
    Batches: tables.BatchCutter,
    Resources: tables.ResourceCutter,
    Pins: tables.PinCutter,
    Consumables: StockCutter,
}
"""Any other kind is carried by its own `restricted`."""

_MOST_TASKS = 500  # in a cut with its boundary


class Board:
    """`whole` is a schedule whose columns change in place."""

    def __init__(self, run: Run, schedule: Schedule, random: Random) -> None:
        self.skipped = set(schedule.skipped)
        self.modes, self.extras = dict(schedule.modes), dict(schedule.extras)
        self.variables = dict(schedule.variables)
        columns = list(schedule.starts), list(schedule.ends), list(schedule.machines)
        skipped = cast(frozenset[int], self.skipped)
        self.whole = whole = Schedule(run.model, *columns, skipped, self.modes, self.extras, self.variables)
        self.occupancy = Occupancy(run, whole)
        self.costs = CostCutter(run, whole)
        self.rules = RuleCutter(run, whole)
        self.cutters: list[Cutter] = [self.occupancy]
        for kind, records in run.model.constraints.by_kind():
            usual = Cutter if issubclass(kind, TabularConstraint) else relations.RecordCutter
            if kind not in (UserVariables, SideConstraints):
                self.cutters.append(_CUTTERS.get(kind, usual)(run, whole, records))
        self.cutters += [LinearCutter(run, whole, random), self.rules, self.costs]

    def snapshot(self) -> Schedule:
        whole = self.whole
        columns = list(whole.starts), list(whole.ends), list(whole.machines)
        details = dict(self.modes), dict(self.extras), dict(self.variables)
        return Schedule(whole.model, *columns, frozenset(self.skipped), *details)

    def partners(self, task: int) -> list[int]:
        return [other for cutter in self.cutters for other in cutter.partners(task) if other != task]

    def cut(self, free: Iterable[int], opens: int, closes: int) -> Cutout | None:
        """None if the boundary is too large."""
        cut = Cutout(self.whole, free, opens, closes)
        for cutter in self.cutters:
            cutter.surround(cut)
        if len(cut.free) + len(cut.held) + len(cut.ghosts) // 4 > _MOST_TASKS:
            return None
        cut.add_tasks()
        for cutter in self.cutters:
            cutter.carry(cut)
        return cut

    def apply(self, change: Revision) -> Revision:
        """Returns the change that undoes it."""
        undo = Revision(
            {task: Whereabouts.of(self.whole, task) for task in change.tasks},
            {unknown: self.variables[unknown.name] for unknown in change.variables},
        )
        for cutter in self.cutters:
            cutter.lift(change)
        for task, placement in change.tasks.items():
            self._place(task, placement)
        self.variables.update((unknown.name, value) for unknown, value in change.variables.items())
        for cutter in self.cutters:
            cutter.drop(change)
        return undo

    def _place(self, task: int, placement: Whereabouts) -> None:
        whole, (start, end, machine, mode, extras) = self.whole, placement
        self.modes.pop(task, None)
        self.extras.pop(task, None)
        if start is None:
            self.skipped.add(task)
            return
        self.skipped.discard(task)
        whole.starts[task], whole.ends[task], whole.machines[task] = start, end, machine
        if mode is not None:
            self.modes[task] = mode
        if extras:
            self.extras[task] = extras
