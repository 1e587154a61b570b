"""Pins, as equations."""

from dueline.instances.constraints.pins import Pins
from dueline.instances.model import Model
from dueline.reference.kinds import CONSTRAINTS, ROOM, Room
from dueline.reference.variables import CpSatModel


@CONSTRAINTS.enter(Pins)
def add(cp: CpSatModel, pins: Pins) -> None:
    for task, start in pins.starts.items():
        cp.model.add(cp.starts[task] == start).only_enforce_if(cp.when(task))


@ROOM.enter(Pins)
def room(model: Model, pins: Pins) -> Room:
    return Room(dates=tuple(pins.starts.values()))
