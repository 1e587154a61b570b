"""Shared resources: running tasks together hold no more than the capacity."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, Self

import attrs

from dueline.instances.amounts import (
    Amounts,
    amounts_by_task,
    amounts_in,
    demand_for,
    least_amounts,
    most_amounts,
    refuse_large_amounts,
    restricted_amounts,
)
from dueline.instances.capacity_changes import CapacityChange, CapacityCurve, stated_change
from dueline.instances.constraint import (
    NO_REACH,
    Capacity,
    Dice,
    Place,
    Problem,
    Reach,
    Retime,
    TabularConstraint,
)
from dueline.instances.constraints.breaks import Breaks
from dueline.instances.downtime import common_period, refuse_long_pattern
from dueline.instances.entities import Resource
from dueline.instances.features import Feature
from dueline.instances.json_values import fields, given, typed
from dueline.instances.names import Named
from dueline.instances.timing import Timing, levels, running
from dueline.instances.values import integer


@attrs.frozen
class Resources(TabularConstraint):
    """Tasks state their demands as they are added."""

    resources: Named[Resource] = attrs.field(factory=lambda: Named("resource"))
    demands: Amounts = attrs.field(factory=list)
    changes: dict[int, list[CapacityChange]] = attrs.field(factory=dict)  # by resource, in the order stated
    released: set[int] = attrs.field(factory=set)  # the resources that a task does not hold while it pauses

    noun = Feature.RESOURCES
    section = "resources"
    sees_jobs = False
    precedes_tasks = True
    monotone = True

    def __bool__(self) -> bool:
        return bool(self.demands)

    def enter(self, name: str, capacity: int) -> Resource:
        name = self.resources.new_name(name)
        capacity = integer(capacity, f"the capacity of resource {name!r}", 0)
        self.resources.append(Resource(name, len(self.resources), capacity))
        self.demands.append({})
        return self.resources[-1]

    def extensions(self) -> list[object]:
        return [self.changes, sorted(self.released)] if self.changes or self.released else []

    def curve(self, resource: Resource) -> CapacityCurve:
        return CapacityCurve(resource.capacity, self.changes.get(resource.index, ()))

    def greatest_capacity(self, resource: Resource) -> int:
        return max([resource.capacity, *(change.capacity for change in self.changes.get(resource.index, ()))])

    def letting_go(self, model: Problem, resource: int) -> set[int]:
        """The tasks that may release the resource at this index between their start and their end."""
        breaks, own = model.constraints.table(Breaks), self.demands[resource]
        return {
            task
            for task in (model.pausing if resource in self.released else ())
            for mode in model.modes_of(task)
            if (task in own or demand_for(resource)(mode)) and breaks.possible_owners(model, task, mode)
        }

    def held_throughout(self, model: Problem, resource: int) -> dict[int, int]:
        """By task, the least that it holds of the resource at this index from its start to its end."""
        least = least_amounts(model, self.demands[resource], demand_for(resource))
        for task in self.letting_go(model, resource):
            least.pop(task, None)
        return least

    def loads(self, model: Problem, timing: Timing, resource: int) -> list[tuple[int, int]]:
        """The load on the resource at this index, as (time, load from then on) steps."""
        demands = amounts_in(model, timing, self.demands[resource], demand_for(resource))
        changes: defaultdict[int, int] = defaultdict(int)
        for task in running(timing, demands):
            changes[timing.starts[task]] += demands[task]
            changes[timing.ends[task]] -= demands[task]
        for task in running(timing, model.pausing.intersection(demands) if resource in self.released else ()):
            for start, end in model.constraints.table(Breaks).pauses_in(model, timing, task):
                changes[start] -= demands[task]
                changes[end] += demands[task]
        return levels(changes)

    def violations(self, model: Problem, timing: Timing) -> Iterator[str]:
        for resource in self.resources:
            curve = self.curve(resource)
            for (start, load), (end, _) in pairwise(self.loads(model, timing, resource.index)):
                if load > curve.least and (short := curve.shortfall(load, start, end)):
                    time, capacity = short
                    fault = f"{resource.name} has a load of {load} at {model.time_scale.show_any_time(time)}"
                    yield f"{fault}, but holds only {capacity}"

    def reach(self, model: Problem) -> Reach:
        times = [change.times for changes in self.changes.values() for change in changes]
        return Reach(max(one.end for one in times), common_period(times)) if times else NO_REACH

    def refuse_overflow(self, model: Problem) -> None:
        refuse_large_amounts(model, self.resources, self.demands, demand_for)
        breaks = model.constraints.table(Breaks)
        for resource in sorted({*self.changes, *self.released}):
            modes = (
                (task, mode) for task in self.letting_go(model, resource) for mode in model.modes_of(task)
            )
            owners = {owner for task, mode in modes for owner in breaks.possible_owners(model, task, mode)}
            times = {*breaks.joined(owners), *(change.times for change in self.changes.get(resource, ()))}
            name = self.resources[resource].name
            refuse_long_pattern(
                times, f"the changes of capacity {'and the pauses ' * bool(owners)}on {name!r}"
            )

    def restricted(self, place: Place) -> Self:
        changes = {resource: list(own) for resource, own in self.changes.items()}
        demands = restricted_amounts(self.demands, place)
        return type(self)(self.resources.copy(), demands, changes, set(self.released))

    def words(self, model: Problem) -> Iterator[str]:
        for resource, demands in zip(self.resources, self.demands, strict=True):
            most = sum(most_amounts(model, demands, demand_for(resource.index)).values())
            if most > self.curve(resource).least:
                capacity = (
                    "changing capacity" if resource.index in self.changes else f"capacity {resource.capacity}"
                )
                yield f"the {capacity} of {resource.name}"

    def entries(self, model: Problem) -> Iterator[Any]:
        for resource in self.resources:
            yield given(
                name=resource.name,
                capacity=resource.capacity,
                changes=[change.entry for change in self.changes.get(resource.index, ())] or None,
                released_in_pauses=resource.index in self.released or None,
            )

    def task_entries(self, model: Problem) -> Iterable[tuple[int, str, Any]]:
        return ((task, "demands", own) for task, own in amounts_by_task(self.resources, self.demands).items())

    @classmethod
    def load(cls, model: Problem, entry: Any) -> None:
        record = fields(entry, ("name", "capacity"), ("changes", "released_in_pauses"))
        table = model.constraints.table(cls)
        resource = table.enter(record["name"], record["capacity"])
        for item in typed(record.get("changes", []), list, "changes"):
            change = stated_change(resource.name, **fields(item, ("capacity", "start", "end"), ("every",)))
            table.changes.setdefault(resource.index, []).append(change)
        if typed(record.get("released_in_pauses", False), bool, "released_in_pauses"):
            table.released.add(resource.index)

    @classmethod
    def draw(cls, dice: Dice) -> None:
        for number in range(dice.random.randint(1, 2)):
            dice.model.constraints.table(cls).enter(f"R{number + 1}", dice.random.randint(1, 5))

    def features(self, model: Problem) -> Iterator[str]:
        if any(self.demands):
            yield self.noun
        if self.changes:
            yield Feature.CHANGING_CAPACITY
        if any(self.letting_go(model, resource) for resource in self.released):
            yield Feature.RELEASED_IN_PAUSES

    def count(self, model: Problem) -> int:
        return 3 * sum(map(len, self.demands))

    def capacities(self, model: Problem) -> Iterator[Capacity]:
        for resource in self.resources:
            yield Capacity(self.greatest_capacity(resource), self.held_throughout(model, resource.index))

    def machines(self, model: Problem) -> Iterable[int]:
        return ()

    def retimed(self, length: Retime, date: Retime) -> Self:
        changes = {
            resource: [CapacityChange(capacity, times.retimed(length, date)) for capacity, times in own]
            for resource, own in self.changes.items()
        }
        return type(self)(self.resources.copy(), list(map(dict, self.demands)), changes, set(self.released))

    def mirrored(self, model: Problem) -> Self | None:
        return None if self.changes else self.restricted(range(model.size))

    def facts(self, model: Problem, hosts: Sequence[Hashable]) -> Iterator[Hashable]:
        for resource in self.resources:
            at = resource.index
            over_time = tuple(self.changes.get(at, ())), bool(self.letting_go(model, at))
            yield at, resource.capacity, frozenset(self.demands[at].items()), over_time
