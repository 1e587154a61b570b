"""Shared resources, as cumulative constraints."""

from dueline.instances.constraints.resources import Resources
from dueline.reference.kinds import CONSTRAINTS
from dueline.reference.variables import CpSatModel


@CONSTRAINTS.enter(Resources)
def add(cp: CpSatModel, table: Resources) -> None:
    for resource, demands in zip(table.resources, table.demands, strict=True):
        cp.poll()
        # A task of length 0 uses nothing, so it is left out rather than left to CP-SAT.
        uses = [
            (cp.intervals[task], amount) for task, amount in demands.items() if cp.problem.durations[task]
        ]
        for task, amount in demands.items():
            if not cp.problem.durations[task]:
                uses += [(place.interval, amount) for place in cp.placements[task] if place.duration]
        cp.model.add_cumulative([use[0] for use in uses], [use[1] for use in uses], resource.capacity)
