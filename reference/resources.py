"""Shared resources, as cumulative constraints."""

from ortools.sat.python.cp_model import Domain, IntervalVar, LinearExprT

from dueline.instances.constraints.resources import Resources
from dueline.reference.kinds import CONSTRAINTS
from dueline.reference.variables import CpSatModel, Placement


@CONSTRAINTS.enter(Resources)
def add(cp: CpSatModel, table: Resources) -> None:
    for resource, demands in zip(table.resources, table.demands, strict=True):
        cp.poll()
        uses = []
        for task in sorted({*demands, *cp.problem.detailed}):
            uses += _uses(cp, task, resource.index, demands.get(task, 0))
        cp.model.add_cumulative([use[0] for use in uses], [use[1] for use in uses], resource.capacity)


def _uses(cp: CpSatModel, task: int, resource: int, own: int) -> list[tuple[IntervalVar, LinearExprT]]:
    """A task of length 0 uses nothing, so it is left out rather than left to CP-SAT."""

    def amount(place: Placement) -> int:
        return own + dict(place.mode.demands).get(resource, 0)

    places = cp.placements[task]
    amounts = sorted(set(map(amount, places)))
    if not cp.problem.durations[task] or amounts == [0]:
        return [(place.interval, amount(place)) for place in cp.lasting(filter(amount, places))]
    if len(amounts) == 1:
        return [(cp.intervals[task], amounts[0])]
    demand = cp.model.new_int_var_from_domain(Domain.from_values(amounts), "")
    for place in places:
        cp.model.add(demand == amount(place)).only_enforce_if(place.when)
    return [(cp.intervals[task], demand)]
