"""Times that tasks plainly cannot pass, in any schedule that runs them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

from dueline.instances.constraint import Problem, start_windows, stretched_modes
from dueline.instances.constraints.precedence import Link, Precedence
from dueline.instances.linear.constraint import LinearConstraint
from dueline.instances.linear.quantities import Aspect, OfTask, Unknown
from dueline.instances.modes import greatest_length
from dueline.instances.values import MAX_VALUE

_MOST_TASKS_VISITED = 2000  # in the search for one chain of precedences
_AS_GOOD_AS_NONE = MAX_VALUE // 2


class PlainLimits:
    """From deadlines, pins, constraints on one time, and the precedences among tasks that are sure to run."""

    def __init__(self, model: Problem, rows: Iterable[LinearConstraint]) -> None:
        self.model, self.rows = model, rows

    def is_rigid(self, task: int) -> bool:
        """Whether the task's mode settles its length."""
        return task not in self._stretched and not self.is_elastic(task)

    def is_elastic(self, task: int) -> bool:
        return any(mode.is_elastic for mode in self.model.modes_of(task))

    def longest(self, task: int) -> int | None:
        limits = [None if task in self._stretched else greatest_length(self.model, task)]
        if task in self._ends:
            limits.append(max(0, self._ends[task] - self.model.releases[task]))
        return min((limit for limit in limits if limit is not None), default=None)

    def latest(self, time: OfTask) -> int | None:
        limits = [self._ends.get(time.task), self._stated.get(time)]
        return min((limit for limit in limits if limit is not None), default=None)

    def is_sure_to_follow(self, later: OfTask, earlier: OfTask) -> bool:
        if later.task == earlier.task:
            return later.aspect is Aspect.END
        seen, waiting = {later.task}, [later.task]
        while waiting and earlier.task not in seen and len(seen) < _MOST_TASKS_VISITED:
            new = self._predecessors[waiting.pop()] - seen
            seen |= new
            waiting += new
        return earlier.task in seen

    @cached_property
    def _stretched(self) -> set[int]:
        return {task for task, _ in stretched_modes(self.model)} | self.model.pausing

    @cached_property
    def _stated(self) -> dict[OfTask, int]:
        limits = [(OfTask(Aspect.START, task), last) for task, (_, last) in start_windows(self.model).items()]
        deadlines = enumerate(self.model.deadlines)
        limits += ((OfTask(Aspect.END, task), last) for task, last in deadlines if last is not None)
        limits += (limit for row in self.rows for limit in _limits_of(row))
        return dict(
            sorted((pair for pair in limits if pair[1] < _AS_GOOD_AS_NONE), key=lambda pair: -pair[1])
        )

    @cached_property
    def _ends(self) -> dict[int, int]:
        """The earliest limits go first, so each task is reached once."""
        ends: dict[int, int] = {}
        sources: list[tuple[int, int]] = []
        for time, last in self._stated.items():
            sources += ((last, before) for before in self._predecessors[time.task])
            if time.aspect is Aspect.END:
                sources.append((last, time.task))
            elif (
                time.task not in self._stretched
                and (most := greatest_length(self.model, time.task)) is not None
            ):
                sources.append((last + most, time.task))
        for last, source in sorted(sources):
            waiting = [source]
            while waiting:
                if (task := waiting.pop()) not in ends:
                    ends[task] = last
                    waiting += self._predecessors[task]
        return ends

    @cached_property
    def _predecessors(self) -> defaultdict[int, set[int]]:
        """Those that have ended by the time that each task starts."""
        predecessors, optional = defaultdict[int, set[int]](set), self.model.optional
        for arc in self.model.constraints.of(Precedence):
            if arc.link is Link.END_START and arc.lag >= 0 and optional.isdisjoint((arc.before, arc.after)):
                predecessors[arc.after].add(arc.before)
        return predecessors


def _limits_of(row: LinearConstraint) -> Iterator[tuple[OfTask, int]]:
    """If it always holds, and has one time besides the user's variables."""
    if row.only_if or row.sign == "!=":
        return
    for products, most in row.sides():
        own = [(part, factor) for part, factor in products if isinstance(part, OfTask)]
        if len(own) == 1 and own[0][0].is_time and own[0][1] > 0:
            most -= sum(min(f * part.low, f * part.high) for part, f in products if isinstance(part, Unknown))
            yield own[0][0], most // own[0][1]
