"""Shrinks a set of tasks that is at fault until every one of them is needed."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import Protocol

Finding = tuple[Collection[int] | None, Collection[int]]
"""The tasks that seem to blame; or None if there is no fault, and any further tasks seen to be needed."""


class Undecided(Exception):
    """The search gave up on a set of tasks, with neither a schedule nor a proof."""


class Judge(Protocol):
    @property
    def monotone(self) -> bool:
        """Whether leaving out a task can never make things worse."""

    def without(self, tasks: Sequence[int], dropped: Collection[int]) -> Finding:
        """Are `tasks` still at fault without those `dropped`? May raise `Undecided`."""


class Suspects:
    """At every moment `tasks` has been shown to be at fault alone, so a limit may end the work anywhere.

    `all_needed` says whether, at the last attempt, leaving out any one of them was shown to end the fault.
    """

    def __init__(self, tasks: Sequence[int]) -> None:
        self.tasks = list(tasks)
        self.all_needed = False

    def follow(self, lead: Collection[int], judge: Judge) -> bool:
        """Narrow the set to the tasks that a search blames, if they are at fault alone. Says if they are.

        They need not be: a deduction may rest on a rule or a setup that goes with another task.
        """
        size, members = len(self.tasks), set(lead)
        with suppress(Undecided):
            while len(fewer := [task for task in self.tasks if task in members]) < len(self.tasks):
                blamed, _ = judge.without(fewer, ())
                if blamed is None:
                    break
                self.tasks, members = fewer, set(blamed)
        return len(self.tasks) < size

    def minimise(self, judge: Judge) -> None:
        """Try dropping tasks in their order. A task that was needed may cease to be, unless monotone."""
        while self._sweep(judge) and not judge.monotone:
            pass

    def _sweep(self, judge: Judge) -> bool:
        """Drop twice as many after a success, half as many after a failure: O(k log n) tests to keep k."""
        size, stride = len(self.tasks), 1
        needed: set[int] = set()
        doubtful: set[int] = set()
        while dropped := [task for task in self.tasks if task not in needed][:stride]:
            try:
                also_needed = self._drop(set(dropped), judge)
            except Undecided:
                also_needed = ()
                doubtful.update(dropped if len(dropped) == 1 else ())
            if also_needed is None:
                stride = 2 * len(dropped)
            elif len(dropped) > 1:
                stride = len(dropped) // 2
            else:
                needed.update(dropped, also_needed)
                stride = 1
        self.all_needed = doubtful.isdisjoint(self.tasks)
        return len(self.tasks) < size

    def _drop(self, dropped: set[int], judge: Judge) -> Collection[int] | None:
        """None if the set has shrunk. Otherwise the further tasks that were seen to be needed."""
        blamed, also_needed = judge.without(self.tasks, dropped)
        if blamed is None:
            return also_needed
        rest = [task for task in self.tasks if task not in dropped]
        if set(blamed) == set(rest):
            self.tasks = rest
            return None
        return None if self.follow(blamed, judge) or self.follow(rest, judge) else ()
