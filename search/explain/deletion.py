"""Shrinks a set of tasks that is at fault until every one of them is needed."""

from collections.abc import Collection, Sequence
from typing import Protocol

Finding = tuple[Collection[int] | None, Collection[int]]
"""A smaller set that is at fault; or None, and any further tasks that were seen to be needed."""


class Judge(Protocol):
    @property
    def monotone(self) -> bool:
        """Whether leaving out a task can never make things worse."""

    def without(self, tasks: Sequence[int], dropped: Collection[int]) -> Finding:
        """Are `tasks` still at fault without those `dropped`?"""


class Suspects:
    """`tasks` is at fault at every moment, so a limit may cut the work short anywhere."""

    def __init__(self, tasks: Sequence[int]) -> None:
        self.tasks = list(tasks)

    def keep(self, core: Collection[int]) -> None:
        members = set(core)
        self.tasks = [task for task in self.tasks if task in members]

    def minimise(self, judge: Judge) -> None:
        """Try dropping tasks in their order. A task that was needed may cease to be, unless monotone."""
        while self._sweep(judge) and not judge.monotone:
            pass

    def _sweep(self, judge: Judge) -> bool:
        """Drop twice as many after a success, half as many after a failure: O(k log n) tests to keep k."""
        size, stride = len(self.tasks), 1
        needed: set[int] = set()
        while dropped := [task for task in self.tasks if task not in needed][:stride]:
            core, also_needed = judge.without(self.tasks, set(dropped))
            if core is not None:
                self.keep(core)
                stride = 2 * len(dropped)
            elif len(dropped) > 1:
                stride = len(dropped) // 2
            else:
                needed.update(dropped, also_needed)
                stride = 1
        return len(self.tasks) < size
