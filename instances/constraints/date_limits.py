"""Latest starts and earliest ends. Where a length can vary, a deadline or a release cannot say the same."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any, Self

import attrs

from dueline.instances.constraint import Dice, Place, Problem, Reach, Retime, TabularConstraint, Topic
from dueline.instances.errors import ModelError
from dueline.instances.features import Feature
from dueline.instances.phrases import named
from dueline.instances.timing import Timing, running


@attrs.frozen
class DateLimits(TabularConstraint):
    """They are arguments of `add_task`, so JSON has them among the tasks' keys and not in a section."""

    latest_starts: dict[int, int] = attrs.field(factory=dict)  # by task
    earliest_ends: dict[int, int] = attrs.field(factory=dict)

    noun = Feature.DATE_LIMITS
    section = ""
    sees_jobs = False
    topic = Topic.DATES
    monotone = True

    def __bool__(self) -> bool:
        return bool(self.latest_starts or self.earliest_ends)

    def enter(self, task: int, latest_start: int | None, earliest_end: int | None) -> None:
        if latest_start is not None:
            self.latest_starts[task] = latest_start
        if earliest_end is not None:
            self.earliest_ends[task] = earliest_end

    def violations(self, model: Problem, timing: Timing) -> Iterator[str]:
        names, show = model.names, model.time_scale.show_any_time
        for task in running(timing, self.latest_starts):
            if (start := timing.starts[task]) > (limit := self.latest_starts[task]):
                yield f"{names[task]} starts at {show(start)}, after its latest start {show(limit)}"
        for task in running(timing, self.earliest_ends):
            if (end := timing.ends[task]) < (limit := self.earliest_ends[task]):
                yield f"{names[task]} ends at {show(end)}, before its earliest end {show(limit)}"

    def reach(self, model: Problem) -> Reach:
        return Reach(date=max(self.earliest_ends.values(), default=None))

    def restricted(self, place: Place) -> Self:
        both = self.latest_starts, self.earliest_ends
        return type(self)(*({place[t]: time for t, time in own.items() if t in place} for own in both))

    def words(self, model: Problem) -> Iterator[str]:
        if self.latest_starts:
            yield f"the latest start of {named(model, self.latest_starts)}"
        if self.earliest_ends:
            yield f"the earliest end of {named(model, self.earliest_ends)}"

    def entries(self, model: Problem) -> Iterable[Any]:
        return ()

    def task_entries(self, model: Problem) -> Iterator[tuple[int, str, Any]]:
        yield from ((task, "latest_start", time) for task, time in self.latest_starts.items())
        yield from ((task, "earliest_end", time) for task, time in self.earliest_ends.items())

    @classmethod
    def load(cls, model: Problem, entry: Any) -> None:
        raise ModelError("latest_start and earliest_end are keys of a task")

    @classmethod
    def draw(cls, dice: Dice) -> None:
        model = dice.model
        for task, release in enumerate(model.releases):
            latest_start = release + dice.length(0, 2 * dice.span) if dice.chance(0.25) else None
            earliest_end = release + dice.length(0, dice.span) if dice.chance(0.3) else None
            model.constraints.table(cls).enter(task, latest_start, earliest_end)

    def count(self, model: Problem) -> int:
        return len(self.latest_starts) + len(self.earliest_ends)

    def machines(self, model: Problem) -> Iterable[int]:
        return ()

    def retimed(self, length: Retime, date: Retime) -> Self:
        both = self.latest_starts, self.earliest_ends
        return type(self)(*({task: date(time) for task, time in own.items()} for own in both))

    def facts(self, model: Problem, hosts: Sequence[Hashable]) -> Iterable[Hashable]:
        return self.task_entries(model)
