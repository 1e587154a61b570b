"""Latest starts and earliest ends, as bounds that hold if the task runs."""

from dueline.instances.constraints.date_limits import DateLimits
from dueline.instances.model import Model
from dueline.reference.kinds import CONSTRAINTS, ROOM, Room
from dueline.reference.variables import CpSatModel


@CONSTRAINTS.enter(DateLimits)
def add(cp: CpSatModel, limits: DateLimits) -> None:
    for task, time in limits.latest_starts.items():
        cp.model.add(cp.starts[task] <= time).only_enforce_if(cp.when(task))
    for task, time in limits.earliest_ends.items():
        cp.model.add(cp.ends[task] >= time).only_enforce_if(cp.when(task))


@ROOM.enter(DateLimits)
def room(model: Model, limits: DateLimits) -> Room:
    return Room(dates=tuple(limits.earliest_ends.values()))
