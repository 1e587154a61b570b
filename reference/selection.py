"""How many of some tasks run, as a sum of presences in a domain."""

from ortools.sat.python.cp_model import Domain, LinearExpr

from dueline.instances.constraints.selection import Quota, Selection
from dueline.reference.kinds import CONSTRAINTS
from dueline.reference.variables import CpSatModel


@CONSTRAINTS.enter(Selection)
def add(cp: CpSatModel, record: Selection) -> None:
    size = len(record.tasks)
    allowed = {Quota.ALL_OR_NONE: [0, size], Quota.AT_LEAST_ONE: range(1, size + 1), Quota.EXACTLY_ONE: [1]}
    count = LinearExpr.sum([cp.present(cp.problem.names[task]) for task in record.tasks])
    rule = cp.model.add_linear_expression_in_domain(count, Domain.from_values(list(allowed[record.quota])))
    rule.only_enforce_if([] if record.only_if is None else cp.when(record.only_if))
