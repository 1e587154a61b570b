"""One order of corresponding tasks: a literal for each pair of positions."""

from dueline.instances.constraints.same_sequence import SameSequence
from dueline.reference.kinds import CONSTRAINTS
from dueline.reference.same_order import add_one_order
from dueline.reference.variables import CpSatModel


@CONSTRAINTS.enter(SameSequence)
def add(cp: CpSatModel, record: SameSequence) -> None:
    positions = ({task: at for at, task in enumerate(row) if task is not None} for row in record.rows)
    add_one_order(cp, dict(zip(record.hosts, positions, strict=True)))
