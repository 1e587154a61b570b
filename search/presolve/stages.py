"""Stages become precedences, which every algorithm knows, by way of a task of no length between each two."""

from itertools import pairwise

import attrs

from dueline.instances.constraints.precedence import Precedence
from dueline.instances.constraints.stages import Stages
from dueline.instances.derive import copy_of
from dueline.instances.entities import NO_MACHINE
from dueline.instances.model import Model
from dueline.instances.objectives.term import EndTerm
from dueline.instances.schedule import Schedule
from dueline.search.presolve.rewrite import Rewrite
from dueline.search.run import Run


def lower_stages(run: Run) -> Rewrite | None:
    """None if there are none, or if the added tasks could change a value.

    They have no weight, and need end no later than the last task that runs. So some task must be sure to.
    """
    model = run.model
    records = model.constraints.of(Stages)
    if not records or len(model.optional) == model.size or not all(isinstance(t, EndTerm) for t in run.terms):
        return None
    lowering = _Lowering(model, copy_of(model))
    lowering.core.constraints.of(Stages).clear()
    for record in records:
        lowering.add_borders(record)
    return lowering


@attrs.define
class _Lowering(Rewrite):
    """`waits` has, for each added task, those that it comes after."""

    waits: list[tuple[int, ...]] = attrs.field(factory=list)
    origin: int = attrs.field(init=False)
    host: int = attrs.field(init=False)

    def __attrs_post_init__(self) -> None:
        # A model of one machine must stay one. Where a task ends on it, there is room for one of no length.
        first, *others = set(self.stated.machine_of)
        self.origin, self.host = min(self.stated.releases), NO_MACHINE if others else first

    def add_borders(self, record: Stages) -> None:
        core = self.core
        previous: tuple[int, ...] = ()
        for earlier, later in pairwise(record.stages):
            border = self._add_task(core)
            self.waits.append((*previous, *earlier))
            core.precedences.extend(Precedence(task, border) for task in self.waits[-1])
            core.precedences.extend(Precedence(border, task) for task in later)
            previous = (border,)

    def _add_task(self, core: Model) -> int:
        name = f"border {core.size}"
        while core.has_task(name):
            name += "'"
        machine = None if self.host == NO_MACHINE else core.machines[self.host]
        return core.add_task(name, 0, machine, release=self.origin, weight=0).index

    def lowered(self, schedule: Schedule) -> Schedule:
        ends = list(schedule.ends)
        for tasks in self.waits:
            ends.append(max([self.origin, *(ends[task] for task in tasks if task not in schedule.skipped)]))
        starts = schedule.starts + ends[len(schedule.ends) :]
        return Schedule(
            self.core, starts, ends, schedule.machines + [self.host] * len(self.waits), schedule.skipped
        )

    def lifted(self, schedule: Schedule) -> Schedule:
        size = self.stated.size
        columns = (schedule.starts[:size], schedule.ends[:size], schedule.machines[:size])
        return Schedule(self.stated, *columns, schedule.skipped)
