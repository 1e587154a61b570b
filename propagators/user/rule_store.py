"""The store as a user's rule or branching sees it: tasks' bounds, read and tightened by name."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable
from enum import StrEnum
from typing import Any

import attrs

from dueline.instances.entities import Machine, Task
from dueline.instances.model import Model
from dueline.instances.values import MAX_VALUE, integer


class Failure(BaseException):
    """Leaves a rule that has found there is no schedule. A rule's `except Exception` cannot swallow it."""


class Quantity(StrEnum):
    START = "start"
    END = "end"
    RUNS = "runs"  # 1 if the task runs, and holds the fact's machine if it names one; else 0


@attrs.frozen
class Fact:
    """A bound on one quantity of a task, made by `Store.starts_from` and its kin."""

    task: int
    quantity: Quantity
    at_least: bool
    value: int
    machine: int | None = None


Because = Iterable[Fact] | None


class Store(ABC):
    """What is still possible for each task at one node of the search.

    A `set_` method only ever tightens. If that leaves the task no time, it ends the rule's call as `fail`
    does. On a task that may yet be skipped it means "if the task runs". The bounds that a rule has read
    during the call are taken as its reason, unless it gives `because`: facts that hold now and are enough.
    A task is on each machine that it holds: its own, and those that meet its `needs`.
    """

    def __init__(self, model: Model) -> None:
        self.model = model

    def earliest_start(self, task: Task) -> int:
        return self._read(self.model.index_of(task), Quantity.START, True)

    def latest_start(self, task: Task) -> int:
        return self._read(self.model.index_of(task), Quantity.START, False)

    def earliest_end(self, task: Task) -> int:
        return self._read(self.model.index_of(task), Quantity.END, True)

    def latest_end(self, task: Task) -> int:
        return self._read(self.model.index_of(task), Quantity.END, False)

    def is_fixed(self, task: Task) -> bool:
        """Whether the start and the end each have one value left."""
        return self.earliest_start(task) == self.latest_start(task) and (
            self.earliest_end(task) == self.latest_end(task)
        )

    def must_run(self, task: Task, machine: Machine | None = None) -> bool:
        """Whether the task surely runs; on this machine, if one is given."""
        return bool(self._read(self.model.index_of(task), Quantity.RUNS, True, self._host(machine)))

    def may_run(self, task: Task, machine: Machine | None = None) -> bool:
        """Whether the task can still run; on this machine, if one is given."""
        return bool(self._read(self.model.index_of(task), Quantity.RUNS, False, self._host(machine)))

    def set_earliest_start(self, task: Task, time: int, because: Because = None) -> None:
        self._impose(self.starts_from(task, time), because)

    def set_latest_start(self, task: Task, time: int, because: Because = None) -> None:
        self._impose(self.starts_by(task, time), because)

    def set_earliest_end(self, task: Task, time: int, because: Because = None) -> None:
        self._impose(self.ends_from(task, time), because)

    def set_latest_end(self, task: Task, time: int, because: Because = None) -> None:
        self._impose(self.ends_by(task, time), because)

    def require(self, task: Task, machine: Machine | None = None, because: Because = None) -> None:
        """The task runs; on this machine, if one is given."""
        self._impose(self.runs(task, machine), because)

    def forbid(self, task: Task, machine: Machine | None = None, because: Because = None) -> None:
        """The task does not run on this machine; with none given, it is skipped."""
        self._impose(attrs.evolve(self.runs(task, machine), at_least=False, value=0), because)

    @abstractmethod
    def fail(self, because: Because = None) -> None:
        """No schedule is left at this node. The rule's call ends here."""

    @abstractmethod
    def remember(self, key: Hashable, value: Any) -> None:
        """Keep a value for this rule's later calls. Backtracking restores the one before; never mutate it."""

    @abstractmethod
    def recall(self, key: Hashable, default: Any = None) -> Any:
        """What this rule last remembered under the key, on the way to this node."""

    # Facts, for `because` and for a branching's decisions

    def starts_from(self, task: Task, time: int) -> Fact:
        return self._fact(task, Quantity.START, True, time)

    def starts_by(self, task: Task, time: int) -> Fact:
        return self._fact(task, Quantity.START, False, time)

    def ends_from(self, task: Task, time: int) -> Fact:
        return self._fact(task, Quantity.END, True, time)

    def ends_by(self, task: Task, time: int) -> Fact:
        return self._fact(task, Quantity.END, False, time)

    def runs(self, task: Task, machine: Machine | None = None) -> Fact:
        return Fact(self.model.index_of(task), Quantity.RUNS, True, 1, self._host(machine))

    def _fact(self, task: Task, quantity: Quantity, at_least: bool, time: int) -> Fact:
        if type(time) is not int:
            time = integer(time, f"a bound on the {quantity} of {task!r}")
        # An open-ended latest time is near the limit, and a rule may add to it.
        return Fact(
            self.model.index_of(task), quantity, at_least, max(-4 * MAX_VALUE, min(time, 4 * MAX_VALUE))
        )

    def _host(self, machine: Machine | None) -> int | None:
        return None if machine is None else self.model.machine(machine).index

    @abstractmethod
    def _read(self, task: int, quantity: Quantity, lowest: bool, machine: int | None = None) -> int: ...

    @abstractmethod
    def _impose(self, fact: Fact, because: Because) -> None: ...
