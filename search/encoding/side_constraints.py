"""A linear constraint is one or two inequalities, under one Boolean for all its conditions."""

from functools import reduce

from dueline.engine.literals import TRUE, negated
from dueline.instances.constraints.side_constraints import SideConstraints
from dueline.instances.linear.constraint import LinearConstraint
from dueline.instances.linear.quantities import total_of
from dueline.instances.schedule import Schedule
from dueline.search.encoding.posting import CONSTRAINTS, Posting


@CONSTRAINTS.enter(SideConstraints)
def post(posting: Posting, record: SideConstraints) -> None:
    for row in record.rows:
        _post_row(posting, row)


def _post_row(posting: Posting, row: LinearConstraint) -> None:
    tasks, sums = posting.tasks, posting.sums
    conditions = [tasks.presence[task] for task in row.timed_tasks]
    conditions += (
        sums.boolean(part) if wanted else negated(sums.boolean(part)) for part, wanted in row.only_if
    )
    guards = [reduce(tasks.both, conditions, TRUE)] * 2
    if row.sign == "!=":
        below = tasks.new_decision()
        tasks.guided.append((below, lambda schedule: _is_below(row, schedule)))
        guards = [tasks.both(guards[0], side) for side in (below, negated(below))]
    for (products, most), guard in zip(row.sides(), guards, strict=False):
        sums.post_at_most(products, most, guard)


def _is_below(row: LinearConstraint, schedule: Schedule) -> bool:
    return row.has_values_in(schedule) and total_of(row.products, schedule) < row.limit
