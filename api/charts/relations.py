"""The constraints that tie a task to others, in words, for its details."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from typing import Any

from dueline.instances.constraint import Constraint
from dueline.instances.constraints.assignments import DifferentMachines, SameMachine
from dueline.instances.constraints.blocking import Blocking
from dueline.instances.constraints.consecutive import Consecutive
from dueline.instances.constraints.implication import Implication
from dueline.instances.constraints.same_sequence import SameSequence
from dueline.instances.constraints.selection import Selection
from dueline.instances.constraints.side_constraints import SideConstraints
from dueline.instances.constraints.span import Span
from dueline.instances.linear.quantities import of_tasks
from dueline.instances.model import Model

_MOST_LINES = 6
_TASKS_OF: dict[type[Constraint], Callable[[Any], Iterable[int | None]]] = {
    Blocking: lambda record: (record.task, record.until),
    Span: lambda record: (record.task, *record.members),
    Consecutive: lambda record: (record.first, record.second),
    SameMachine: lambda record: record.tasks,
    DifferentMachines: lambda record: record.tasks,
    SameSequence: lambda record: (task for _, _, task in record.visits()),
    Selection: lambda record: (*record.tasks, record.only_if),
    Implication: lambda record: (way.task for way in (record.premise, *record.consequences)),
}

Wording = Callable[[], str]


class Ties:
    """A constraint is put into words only once a bar asks for it."""

    def __init__(self, model: Model) -> None:
        self._by_task: dict[int | None, list[Wording]] = {}
        for tasks, wording in _ties(model):
            shared = cache(wording)
            for task in set(tasks):
                self._by_task.setdefault(task, []).append(shared)

    def lines(self, task: int) -> Iterator[str]:
        own = self._by_task.get(task, [])
        yield from (wording() for wording in own[:_MOST_LINES])
        if len(own) > _MOST_LINES:
            yield f"and {len(own) - _MOST_LINES:,} more constraints"


def _ties(model: Model) -> Iterator[tuple[Iterable[int | None], Wording]]:
    for kind, tasks_of in _TASKS_OF.items():
        for record in model.constraints.of(kind):
            yield tasks_of(record), partial(_words, model, record)
    for row in model.constraints.table(SideConstraints).rows:
        yield (part.task for part in of_tasks(row.parts)), partial(row.text, model)


def _words(model: Model, record: Constraint) -> str:
    return "; ".join(phrase.removeprefix("that ") for phrase in record.words(model))
