"""Linear constraints, which hold if their conditions do and the tasks whose times they name run."""

import operator

from dueline.instances.constraints.side_constraints import SideConstraints
from dueline.instances.linear.quantities import Aspect, OfTask
from dueline.instances.model import Model
from dueline.reference.expressions import linear_sum, literal, room_to_keep_down
from dueline.reference.kinds import CONSTRAINTS, ROOM, Room
from dueline.reference.variables import CpSatModel

_COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    ">": operator.gt,
    ">=": operator.ge,
    "!=": operator.ne,
}


@CONSTRAINTS.enter(SideConstraints)
def add(cp: CpSatModel, record: SideConstraints) -> None:
    for row in record.rows:
        cp.poll()
        parts = (part for part, _ in row.products if isinstance(part, OfTask))
        present = cp.when(*(part.task for part in parts if part.aspect in (Aspect.START, Aspect.END)))
        conditions = [literal(cp, part) if wanted else ~literal(cp, part) for part, wanted in row.only_if]
        comparison = _COMPARE[row.sign](linear_sum(cp, row.products), row.limit)
        cp.model.add(comparison).only_enforce_if([*present, *conditions])


@ROOM.enter(SideConstraints)
def room(model: Model, record: SideConstraints) -> Room:
    rooms = [
        room_to_keep_down(model, tuple((part, sign * f) for part, f in row.products), abs(row.limit) + 1)
        for row in record.rows
        for sign in {"<": (1,), ">": (-1,)}.get(row.sign[0], (1, -1))
    ]
    return Room(
        dates=tuple(date for one in rooms for date in one.dates),
        in_all=sum(one.in_all for one in rooms),
        is_open=any(one.is_open for one in rooms),
        factors=max(one.factors for one in rooms),
    )
