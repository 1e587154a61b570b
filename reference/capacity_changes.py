"""The capacity of a shared resource over time, listed up to the horizon."""

from collections.abc import Sequence

from ortools.sat.python.cp_model import Domain

from dueline.instances.capacity_changes import CapacityChange
from dueline.instances.entities import Resource
from dueline.reference.variables import CpSatModel
from dueline.reference.windows import covered

Levels = dict[int, Domain]
"""For each capacity, the instants at which it holds."""


def capacity_levels(cp: CpSatModel, resource: Resource, changes: Sequence[CapacityChange]) -> Levels:
    what = f"the changes of capacity of {resource.name!r}"
    left = Domain(cp.origin, cp.horizon)
    levels: Levels = {}

    def assign(capacity: int, during: Domain) -> None:
        levels[capacity] = levels[capacity].union_with(during) if capacity in levels else during

    for capacity, times in reversed(changes):
        during = covered([times], cp.origin, cp.horizon + 1, what)
        assign(capacity, during.intersection_with(left))
        left = left.intersection_with(during.complement())
    assign(resource.capacity, left)
    return levels
