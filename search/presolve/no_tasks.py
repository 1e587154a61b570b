"""A model of variables alone gets one task that changes nothing, since the searches count on having one."""

import attrs

from dueline.instances.derive import copy_of
from dueline.instances.entities import NO_MACHINE
from dueline.instances.schedule import Schedule
from dueline.search.presolve.rewrite import Rewrite
from dueline.search.run import Run


def add_a_task(run: Run) -> Rewrite | None:
    """None if there is one."""
    if run.model.size:
        return None
    core = copy_of(run.model)
    core.add_task("nothing", 0, deadline=0, weight=0)
    return _WithATask(run.model, core)


@attrs.define
class _WithATask(Rewrite):
    def lowered(self, schedule: Schedule) -> Schedule:
        return Schedule(self.core, [0], [0], [NO_MACHINE], variables=schedule.variables)

    def lifted(self, schedule: Schedule) -> Schedule:
        return Schedule(self.stated, [], [], [], variables=schedule.variables)
