"""How many of some tasks must run, perhaps only if another task does."""

from collections.abc import Iterable, Iterator
from enum import StrEnum
from typing import Any, Self

import attrs

from dueline.instances.constraint import (
    Dice,
    Place,
    Problem,
)
from dueline.instances.entities import Task
from dueline.instances.errors import ModelError
from dueline.instances.features import Feature
from dueline.instances.json_values import fields, given
from dueline.instances.phrases import named
from dueline.instances.relation import Relation, listed_tasks
from dueline.instances.timing import Timing


class Quota(StrEnum):
    ALL_OR_NONE = "all-or-none"
    AT_LEAST_ONE = "at-least-one"
    EXACTLY_ONE = "exactly-one"

    @property
    def phrase(self) -> str:
        return self.replace("-", " ")

    def admits(self, count: int, size: int) -> bool:
        if self is Quota.ALL_OR_NONE:
            return count in (0, size)
        return count >= 1 if self is Quota.AT_LEAST_ONE else count == 1


@attrs.frozen
class Selection(Relation):
    """Unlike a `Choice`, it may name tasks that are sure to run."""

    quota: Quota
    tasks: tuple[int, ...]
    only_if: int | None = None

    noun = Feature.SELECTIONS
    section = "selections"

    @classmethod
    def of(
        cls, model: Problem, quota: Quota, tasks: Iterable[Task | str], only_if: Task | str | None
    ) -> Self:
        group = listed_tasks(model, tasks)
        if not group and quota is not Quota.ALL_OR_NONE:
            raise ModelError(f"{quota.phrase} of no tasks cannot run; list some")
        return cls(quota, group, None if only_if is None else model.index_of(only_if))

    def violations(self, model: Problem, timing: Timing) -> Iterator[str]:
        count = len(set(self.tasks) - timing.skipped)
        if self.only_if not in timing.skipped and not self.quota.admits(count, len(self.tasks)):
            yield f"{self._demand(model)}, but {count} {'does' if count == 1 else 'do'}"

    def restricted(self, place: Place) -> Self | None:
        kept = tuple(place[task] for task in self.tasks if task in place)
        least = 2 if self.quota is Quota.ALL_OR_NONE else len(self.tasks)
        if len(kept) < least or not (self.only_if is None or self.only_if in place):
            return None
        return type(self)(self.quota, kept, None if self.only_if is None else place[self.only_if])

    def words(self, model: Problem) -> Iterator[str]:
        yield f"that {self._demand(model)}"

    def entries(self, model: Problem) -> Iterator[Any]:
        condition = None if self.only_if is None else model.names[self.only_if]
        yield given(run=str(self.quota), tasks=[model.names[task] for task in self.tasks], only_if=condition)

    @classmethod
    def load(cls, model: Problem, entry: Any) -> None:
        record = fields(entry, ("run", "tasks"), ("only_if",))
        if record["run"] not in tuple(Quota):
            raise ModelError(f"run must be one of {', '.join(Quota)}, not {record['run']!r}")
        model.constraints.add(cls.of(model, Quota(record["run"]), record["tasks"], record.get("only_if")))

    @classmethod
    def draw(cls, dice: Dice) -> None:
        model, random = dice.model, dice.random
        for _ in range(random.randint(1, 2) if model.optional else 0):
            offered = sorted(model.optional) if dice.chance(0.7) else range(model.size)
            group = random.sample(offered, random.randint(1, min(4, len(offered))))
            only_if = random.randrange(model.size) if dice.chance(0.4) else None
            model.constraints.add(cls(random.choice(list(Quota)), tuple(group), only_if))

    def count(self, model: Problem) -> int:
        return len(self.tasks)

    def machines(self, model: Problem) -> Iterable[int]:
        return ()

    def _demand(self, model: Problem) -> str:
        condition = "" if self.only_if is None else f" if {model.names[self.only_if]} does"
        return f"{self.quota.phrase} of {named(model, self.tasks)} must run{condition}"
