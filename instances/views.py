"""Plain lists and dictionaries that show a model's records, and pass every change on to them.

Release 1.0 kept these as the model's own fields, so programs may change them in place. A copy or a pickle of
a view is an ordinary container.
"""

from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from typing import Any

from dueline.instances.constraint import Problem
from dueline.instances.entities import Mode
from dueline.instances.errors import ModelError

Pairs = tuple[tuple[int, int], ...]


def _written_back(change: Any) -> Any:
    @wraps(change)
    def method(view: "GroupsView", *arguments: Any, **options: Any) -> Any:
        view.catch_up()
        answer = change(view, *arguments, **options)
        view.write_back()
        return answer

    return method


class GroupsView(list[tuple[int, ...]]):
    """The `tasks` of each of a model's `records` of one kind."""

    def __init__(self, kind: Callable[[tuple[int, ...]], Any], records: list[Any]) -> None:
        self.kind = kind
        self.records = records
        self.catch_up()

    def catch_up(self) -> None:
        """Show the records that were added by other means."""
        if len(self.records) < len(self):
            super().clear()
        super().extend([record.tasks for record in self.records[len(self) :]])

    def write_back(self) -> None:
        self.records[:] = [self.kind(tuple(group)) for group in self]

    def append(self, group: tuple[int, ...]) -> None:
        self.extend([group])

    def extend(self, groups: Iterable[tuple[int, ...]]) -> None:
        self.records.extend([self.kind(tuple(group)) for group in groups])
        self.catch_up()

    insert, remove, pop, clear = map(_written_back, (list.insert, list.remove, list.pop, list.clear))
    sort, reverse = map(_written_back, (list.sort, list.reverse))
    __setitem__, __delitem__ = map(_written_back, (list.__setitem__, list.__delitem__))
    __iadd__, __imul__ = map(_written_back, (list.__iadd__, list.__imul__))

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)


class AlternativesView(dict[int, Pairs]):
    """By task, the (machine, duration) of each of its modes, if it has several.

    Once the model has been given another, it has no `model` and is a dictionary like any other.
    """

    def __init__(self, model: Problem) -> None:
        self.model: Problem | None = model
        for task, modes in model.multi_mode.items():
            self.refresh(task, modes)

    def refresh(self, task: int, modes: tuple[Mode, ...]) -> None:
        """For the model itself, when the task's modes have changed."""
        if len(modes) > 1:
            super().__setitem__(task, tuple((mode.machine, mode.duration) for mode in modes))
        else:
            super().pop(task, None)

    def __setitem__(self, task: int, pairs: Pairs) -> None:
        if self.model is not None:
            self.model.set_modes(task, modes_for(self.model, task, pairs))
        super().__setitem__(task, pairs)

    def __delitem__(self, task: int) -> None:
        if task not in self:
            raise KeyError(task)
        self[task] = ()
        super().__delitem__(task)

    def pop(self, task: int, *default: Any) -> Any:
        if task not in self:
            return super().pop(task, *default)
        pairs = self[task]
        del self[task]
        return pairs

    def popitem(self) -> tuple[int, Pairs]:
        if not self:
            return super().popitem()
        task = next(reversed(self))
        return task, self.pop(task)

    def clear(self) -> None:
        for task in list(self):
            del self[task]

    def setdefault(self, task: int, pairs: Pairs = ()) -> Pairs:
        if task not in self:
            self[task] = pairs
        return self[task]

    def update(self, entries: Any = (), /) -> None:
        for task, pairs in dict(entries).items():
            self[task] = pairs

    def __ior__(self, entries: Mapping[int, Pairs]) -> "AlternativesView":  # type: ignore[override,misc]
        self.update(entries)
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


def modes_for(model: Problem, task: int, pairs: Pairs) -> tuple[Mode, ...]:
    """With no pairs, the task is left with what its columns say. Pairs can only pick among detailed modes."""
    if task not in range(model.size):
        raise ModelError(f"there is no task at index {task!r}")
    pairs = pairs or ((model.machine_of[task], model.durations[task]),)
    if task not in model.detailed:
        return tuple(Mode(machine, duration) for machine, duration in pairs)
    left, picked = list(model.multi_mode[task]), []
    for machine, duration in pairs:
        mode = next((mode for mode in left if (mode.machine, mode.duration) == (machine, duration)), None)
        if mode is None:
            raise ModelError(
                f"the modes of task {model.names[task]!r} say more than a machine and a duration, "
                "so `alternatives` can only leave some of them out"
            )
        left.remove(mode)
        picked.append(mode)
    return tuple(picked)
