"""A store over plain ranges, with no solver: for checking a finished schedule, and for testing rules."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any

from dueline.instances.errors import ModelError
from dueline.instances.model import Model
from dueline.instances.schedule import Schedule
from dueline.instances.timing import held_by
from dueline.propagators.user.rule_store import Because, Fact, Failure, Quantity, Store

Key = tuple[int, Quantity, int | None]


class BoxStore(Store):
    """`initial` gives the (lowest, highest) values of a (task, quantity, machine) not yet in `ranges`.

    A task in `lengths` ends that long after its start. `claims` collects the deductions that came
    with a reason: (facts, deduced fact or None for a failure).
    """

    def __init__(
        self,
        model: Model,
        initial: Callable[[Key], tuple[int, int]],
        lengths: Mapping[int, int] | None = None,
    ) -> None:
        super().__init__(model)
        self.initial = initial
        self.lengths = lengths or {}
        self.ranges: dict[Key, tuple[int, int]] = {}
        self.memory: dict[Hashable, Any] = {}
        self.claims: list[tuple[tuple[Fact, ...], Fact | None]] = []

    @classmethod
    def fixed_at(cls, schedule: Schedule) -> "BoxStore":
        def initial(key: Key) -> tuple[int, int]:
            task, quantity, machine = key
            if quantity is Quantity.RUNS:
                value = int(task not in schedule.skipped and machine in (None, *held_by(schedule, task)))
            else:
                value = (schedule.starts if quantity is Quantity.START else schedule.ends)[task]
            return value, value

        return cls(schedule.model, initial)

    def fail(self, because: Because = None) -> None:
        self._claim(because, None)
        raise Failure

    def remember(self, key: Hashable, value: Any) -> None:
        self.memory[key] = value

    def recall(self, key: Hashable, default: Any = None) -> Any:
        return self.memory.get(key, default)

    def holds(self, fact: Fact) -> bool:
        bound = self._read(fact.task, fact.quantity, fact.at_least, fact.machine)
        return bound >= fact.value if fact.at_least else bound <= fact.value

    def _claim(self, because: Because, fact: Fact | None) -> None:
        if because is not None:
            facts = tuple(because)
            if not all(isinstance(given, Fact) and self.holds(given) for given in facts):
                raise ModelError("`because` must list facts that hold now")
            self.claims.append((facts, fact))

    def _locate(self, task: int, quantity: Quantity, machine: int | None) -> tuple[Key, int]:
        if quantity is Quantity.END and task in self.lengths:
            return (task, Quantity.START, None), self.lengths[task]
        return (task, quantity, machine), 0

    def _read(self, task: int, quantity: Quantity, lowest: bool, machine: int | None = None) -> int:
        key, offset = self._locate(task, quantity, machine)
        return (self.ranges.get(key) or self.initial(key))[0 if lowest else 1] + offset

    def _impose(self, fact: Fact, because: Because) -> None:
        if self.holds(fact) or (
            fact.quantity is not Quantity.RUNS and not self._read(fact.task, Quantity.RUNS, False)
        ):
            return
        self._claim(because, fact)
        key, offset = self._locate(fact.task, fact.quantity, fact.machine)
        low, high = self.ranges.get(key) or self.initial(key)
        low, high = (fact.value - offset, high) if fact.at_least else (low, fact.value - offset)
        if low > high:
            raise Failure
        self.ranges[key] = low, high
