"""Groups of tasks that follow one another whole. It says in m + n entries what takes m * n precedences."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import pairwise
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
    Topic,
    distinct_tasks,
)
from dueline.instances.constraints.precedence import Precedence
from dueline.instances.json_values import typed
from dueline.instances.timing import Timing, running


@attrs.frozen
class Stages(Constraint):
    """Each task that runs ends before any task of a later stage starts."""

    stages: tuple[tuple[int, ...], ...]

    noun = "tasks in stages"
    section = "stages"
    sees_jobs = False
    topic = Topic.ORDER
    monotone = True

    def violations(self, model: Problem, timing: Timing) -> Iterator[str]:
        last: int | None = None  # of the tasks in the stages so far, the one that ends last
        for stage in self.stages:
            tasks = list(running(timing, stage))
            if last is not None:
                for task in tasks:
                    yield from Precedence(last, task).violations(model, timing)
                tasks.append(last)
            last = max(tasks, key=timing.ends.__getitem__, default=None)

    def reach(self, model: Problem) -> Reach:
        return NO_REACH

    def restricted(self, place: Place) -> Self | None:
        stages = (tuple(place[task] for task in stage if task in place) for stage in self.stages)
        left = tuple(filter(None, stages))
        return type(self)(left) if len(left) > 1 else None

    def words(self, model: Problem) -> Iterator[str]:
        yield "their precedences"

    def entries(self, model: Problem) -> Iterator[Any]:
        yield [[model.names[task] for task in stage] for stage in self.stages]

    @classmethod
    def load(cls, model: Problem, entry: Any) -> None:
        stages = [typed(stage, list, "a stage") for stage in typed(entry, list, "a list of stages")]
        tasks = iter(distinct_tasks(model, (name for stage in stages for name in stage)))
        model.constraints.add(cls(tuple(tuple(next(tasks) for _ in stage) for stage in stages)))

    @classmethod
    def draw(cls, dice: Dice) -> None:
        random, size = dice.random, dice.model.size
        if size > 1:
            tasks = random.sample(range(size), random.randint(2, size))
            cuts = sorted({0, len(tasks), *random.choices(range(1, len(tasks)), k=2)})
            dice.model.constraints.add(cls(tuple(tuple(tasks[begin:end]) for begin, end in pairwise(cuts))))

    def count(self, model: Problem) -> int:
        return 3 * sum(map(len, self.stages))

    def machines(self, model: Problem) -> Iterable[int]:
        return ()

    def retimed(self, length: Retime, date: Retime) -> Self:
        return self

    def mirrored(self, model: Problem) -> Self:
        return type(self)(self.stages[::-1])

    def facts(self, model: Problem, hosts: Sequence[Hashable]) -> Iterable[Hashable]:
        return [tuple(map(frozenset, self.stages))]
