"""Tasks that run one at a time, in any order."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any, Self

import attrs

from dueline.instances.constraint import (
    NO_REACH,
    Constraint,
    Dice,
    Place,
    Problem,
    Reach,
    Retime,
    distinct_tasks,
)
from dueline.instances.features import Feature
from dueline.instances.json_values import typed
from dueline.instances.timing import Timing, in_time_order, overlaps, running


@attrs.frozen
class NoOverlap(Constraint):
    tasks: tuple[int, ...]

    noun = Feature.DISJUNCTIVE_SETS
    section = "no_overlaps"
    sees_jobs = False
    monotone = True

    def violations(self, model: Problem, timing: Timing) -> Iterator[str]:
        for first, second in overlaps(timing, in_time_order(timing, running(timing, self.tasks))):
            when = model.time_scale.show_any_time(timing.starts[second])
            yield f"{model.names[first]} and {model.names[second]} overlap in their group at {when}"

    def reach(self, model: Problem) -> Reach:
        return NO_REACH  # the horizon already lets all tasks run one after another

    def restricted(self, place: Place) -> Self:
        return type(self)(tuple(place[task] for task in self.tasks if task in place))

    def words(self, model: Problem) -> Iterable[str]:
        return ["that some may not overlap"] if len(self.tasks) > 1 else []

    def entries(self, model: Problem) -> Iterator[Any]:
        yield [model.names[task] for task in self.tasks]

    @classmethod
    def load(cls, model: Problem, entry: Any) -> None:
        model.constraints.add(cls(distinct_tasks(model, typed(entry, list, "a group"))))

    @classmethod
    def draw(cls, dice: Dice) -> None:
        random, size = dice.random, dice.model.size
        dice.model.constraints.add(cls(tuple(random.sample(range(size), random.randint(min(2, size), size)))))

    def features(self, model: Problem) -> Iterable[str]:
        return [self.noun] if len(self.tasks) > 1 else []

    def count(self, model: Problem) -> int:
        return 3 * len(self.tasks)

    def disjunctive_sets(self) -> Iterable[Sequence[int]]:
        return (self.tasks,)

    def machines(self, model: Problem) -> Iterable[int]:
        return ()

    def retimed(self, length: Retime, date: Retime) -> Self:
        return self

    def mirrored(self, model: Problem) -> Self:
        return self

    def facts(self, model: Problem, hosts: Sequence[Hashable]) -> Iterable[Hashable]:
        return [frozenset(self.tasks)] if len(self.tasks) > 1 else []
