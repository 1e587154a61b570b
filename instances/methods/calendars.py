"""The methods of `Model` that say when things work."""

from collections.abc import Iterable

from dueline.instances.capacity_changes import stated_change
from dueline.instances.constraint import Problem
from dueline.instances.constraints.breaks import Breaks
from dueline.instances.constraints.resources import Resources
from dueline.instances.constraints.working_setups import WorkingSetups
from dueline.instances.downtime import between_shifts, stated_break
from dueline.instances.entities import Machine, Resource, Task
from dueline.instances.owners import one_or_several, quoted_owners, stated_owners

Thing = Machine | Resource | Task | str
Things = Thing | Iterable[Thing] | Problem


class CalendarMethods:
    __slots__ = ()

    def add_break(self: Problem, machine: Things, start: int, end: int, *, every: int | None = None) -> None:
        """The machine is down during [start, end); with `every`, again at that period for ever after.

        In place of a machine it takes a shared resource, a task, a list of such things, or the model itself,
        which stands for all its tasks. A name is sought among machines, then resources, then tasks.
        """
        owners = stated_owners(self, machine)
        pause = stated_break(start, end, every, f"on {quoted_owners(self, owners)}")
        self.constraints.table(Breaks).enter(owners, [pause])

    def add_shifts(self: Problem, machine: Things, shifts: Iterable[tuple[int, int]], *, every: int) -> None:
        """From time 0 on, the machine works only in these (start, end) shifts, repeated at a period.

        In place of a machine it takes all that `add_break` does.
        """
        owners = stated_owners(self, machine)
        self.constraints.table(Breaks).enter(
            owners, between_shifts(shifts, every, quoted_owners(self, owners))
        )

    def add_capacity(
        self: Problem,
        resource: Resource | str,
        capacity: int,
        start: int,
        end: int,
        *,
        every: int | None = None,
    ) -> None:
        """The resource has this capacity during [start, end); with `every`, again at that period.

        It may be above or below the usual one. Where changes overlap, the one added last holds. No task
        pauses for want of capacity, even if that is 0: `add_break` is what makes tasks pause.
        """
        found = self.resources.find(resource)
        change = stated_change(found.name, capacity, start, end, every)
        self.constraints.table(Resources).changes.setdefault(found.index, []).append(change)

    def release_in_pauses(self: Problem, resources: Resource | str | Iterable[Resource | str]) -> None:
        """A task that `pauses` does not hold these resources during its breaks. It keeps its machines."""
        found = [self.resources.find(resource).index for resource in one_or_several(resources)]
        self.constraints.table(Resources).released.update(found)

    def keep_setups_outside_breaks(self: Problem, machines: Machine | str | Iterable[Machine | str]) -> None:
        """On these machines a setup needs as much working time as it takes. It may pause over a break."""
        found = [self.machine(machine).index for machine in one_or_several(machines)]
        self.constraints.table(WorkingSetups).hosts.update(found)
