"""Shared resources: running tasks together hold no more than the capacity."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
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
from dueline.instances.entities import Resource, TaskTable
from dueline.instances.features import Feature
from dueline.instances.json_values import fields
from dueline.instances.names import Named
from dueline.instances.timing import Timing, levels, running
from dueline.instances.values import integer


@attrs.frozen
class Resources(TabularConstraint):
    """Tasks state their demands as they are added."""

    resources: Named[Resource] = attrs.field(factory=lambda: Named("resource"))
    demands: Amounts = attrs.field(factory=list)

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

    def loads(self, model: TaskTable, timing: Timing, resource: int) -> list[tuple[int, int]]:
        """The load on the resource at this index, as (time, load from then on) steps."""
        demands = amounts_in(model, timing, self.demands[resource], demand_for(resource))
        changes: defaultdict[int, int] = defaultdict(int)
        for task in running(timing, demands):
            changes[timing.starts[task]] += demands[task]
            changes[timing.ends[task]] -= demands[task]
        return levels(changes)

    def violations(self, model: Problem, timing: Timing) -> Iterator[str]:
        for resource in self.resources:
            for time, load in self.loads(model, timing, resource.index):
                if load > resource.capacity:
                    fault = f"{resource.name} has a load of {load} at {model.time_scale.show_any_time(time)}"
                    yield f"{fault}, but holds only {resource.capacity}"

    def reach(self, model: Problem) -> Reach:
        return NO_REACH

    def refuse_overflow(self, model: Problem) -> None:
        refuse_large_amounts(model, self.resources, self.demands, demand_for)

    def restricted(self, place: Place) -> Self:
        return type(self)(self.resources.copy(), restricted_amounts(self.demands, place))

    def words(self, model: Problem) -> Iterator[str]:
        for resource, demands in zip(self.resources, self.demands, strict=True):
            if sum(most_amounts(model, demands, demand_for(resource.index)).values()) > resource.capacity:
                yield f"the capacity {resource.capacity} of {resource.name}"

    def entries(self, model: Problem) -> Iterable[Any]:
        return ({"name": resource.name, "capacity": resource.capacity} for resource in self.resources)

    def task_entries(self, model: Problem) -> Iterable[tuple[int, str, Any]]:
        return ((task, "demands", own) for task, own in amounts_by_task(self.resources, self.demands).items())

    @classmethod
    def load(cls, model: Problem, entry: Any) -> None:
        model.constraints.table(cls).enter(**fields(entry, ("name", "capacity")))

    @classmethod
    def draw(cls, dice: Dice) -> None:
        for number in range(dice.random.randint(1, 2)):
            dice.model.constraints.table(cls).enter(f"R{number + 1}", dice.random.randint(1, 5))

    def features(self, model: Problem) -> Iterable[str]:
        return [self.noun] if any(self.demands) else []

    def count(self, model: Problem) -> int:
        return 3 * sum(map(len, self.demands))

    def capacities(self, model: Problem) -> Iterator[Capacity]:
        for resource, demands in zip(self.resources, self.demands, strict=True):
            yield Capacity(resource.capacity, least_amounts(model, demands, demand_for(resource.index)))

    def machines(self, model: Problem) -> Iterable[int]:
        return ()

    def retimed(self, length: Retime, date: Retime) -> Self:
        return type(self)(self.resources.copy(), [dict(demands) for demands in self.demands])

    def mirrored(self, model: Problem) -> Self:
        return self.restricted(range(model.size))

    def facts(self, model: Problem, hosts: Sequence[Hashable]) -> Iterable[Hashable]:
        return ((r.index, r.capacity, frozenset(self.demands[r.index].items())) for r in self.resources)
