"""Precedences, as linear constraints that hold if both tasks run."""

from dueline.instances.constraints.precedence import Link, Precedence
from dueline.instances.model import Model
from dueline.reference.kinds import CONSTRAINTS, ROOM, Room
from dueline.reference.variables import CpSatModel


@CONSTRAINTS.enter(Precedence)
def add(cp: CpSatModel, arc: Precedence) -> None:
    first = cp.ends[arc.before] if arc.link in (Link.END_START, Link.END_END) else cp.starts[arc.before]
    second = cp.ends[arc.after] if arc.link in (Link.START_END, Link.END_END) else cp.starts[arc.after]
    both = cp.when(arc.before, arc.after)
    cp.model.add(second >= first + arc.lag).only_enforce_if(both)
    if arc.max_lag is not None:
        cp.model.add(second <= first + arc.max_lag).only_enforce_if(both)


@ROOM.enter(Precedence)
def room(model: Model, arc: Precedence) -> Room:
    return Room(in_all=max(arc.lag, 0) + max(-(arc.max_lag or 0), 0))
