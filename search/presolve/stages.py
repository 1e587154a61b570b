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

    They have no weight, and need end no later than the last task that runs. If none is sure to, the makespan
    is at least 0, and so they must be able to lie there.
    """
    model = run.model
    records = model.constraints.of(Stages)
    if not records or not all(isinstance(term, EndTerm) for term in run.terms):
        return None
    origin, none_is_sure = min(model.releases), len(model.optional) == model.size
    if none_is_sure and origin < 0:
        return None
    # A model of one machine must stay one. Where a task ends on it, there is room for one of no length.
    first, *others = set(model.machine_of)
    lowering = _Lowering(
        model, copy_of(model), 0 if none_is_sure else origin, NO_MACHINE if others else first
    )
    lowering.core.constraints.of(Stages).clear()
    for record in records:
        lowering.add_borders(record)
    return lowering


@attrs.define
class _Lowering(Rewrite):
    """The added tasks are released at `origin` on `host`. `waits` has, for each, those that it follows."""

    origin: int
    host: int
    waits: list[tuple[int, ...]] = attrs.field(factory=list)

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
        name = f"border {len(self.waits) + 1} between stages"
        while core.has_task(name):
            name += "'"
        machine = None if self.host == NO_MACHINE else core.machines[self.host]
        return core.add_task(name, 0, machine, release=self.origin, weight=0).index

    def lowered(self, schedule: Schedule) -> Schedule:
        ends = list(schedule.ends)
        for tasks in self.waits:
            ends.append(max([self.origin, *(ends[task] for task in tasks if task not in schedule.skipped)]))
        starts = schedule.starts + ends[len(schedule.ends) :]
        machines = schedule.machines + [self.host] * len(self.waits)
        return attrs.evolve(schedule, model=self.core, starts=starts, ends=ends, machines=machines)

    def lifted(self, schedule: Schedule) -> Schedule:
        size = self.stated.size
        starts, ends, machines = schedule.starts[:size], schedule.ends[:size], schedule.machines[:size]
        return attrs.evolve(schedule, model=self.stated, starts=starts, ends=ends, machines=machines)
