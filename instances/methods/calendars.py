"""The methods of `Model` that say when things work."""

from collections.abc import Iterable

from dueline.instances.constraint import Problem
from dueline.instances.constraints.breaks import Breaks
from dueline.instances.downtime import between_shifts, stated_break
from dueline.instances.entities import Machine, Resource, Task
from dueline.instances.owners import quoted_owners, stated_owners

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
