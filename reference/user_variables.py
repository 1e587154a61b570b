"""The user's variables, as CP-SAT's."""

from dueline.instances.constraints.user_variables import UserVariables
from dueline.reference.kinds import CONSTRAINTS
from dueline.reference.variables import CpSatModel


@CONSTRAINTS.enter(UserVariables)
def add(cp: CpSatModel, record: UserVariables) -> None:
    for unknown in record.unknowns:
        cp.named[unknown.name] = cp.model.new_int_var(unknown.low, unknown.high, unknown.name)
