"""The methods of `Model` by which other tasks settle how long a task lasts."""

from collections.abc import Iterable

from dueline.instances.constraint import Problem
from dueline.instances.constraints.blocking import Blocking
from dueline.instances.constraints.span import Span
from dueline.instances.entities import Task


class LengthMethods:
    __slots__ = ()

    def add_blocking(self: Problem, task: Task | str, until: Task | str) -> None:
        """After its work, `task` keeps its machine and all else that it holds until `until` starts.

        It then `idles`, and its end is that start. Like a precedence, this is void if either is skipped.
        If a task blocks until several others, those that run all start as it ends.
        """
        Blocking.enter(self, task, until)

    def add_span(self: Problem, task: Task | str, tasks: Iterable[Task | str]) -> None:
        """`task` starts with the first and ends with the last of those of `tasks` that run.

        Its duration bounds the span; one of 0 becomes (0, None). If it is optional, it runs exactly when one
        of the others does. If it is not and they are all skipped, it may run at any time.
        """
        Span.enter(self, task, tasks)
