"""What can have a calendar: a machine, a shared resource, a task, or all the tasks of a model."""

from collections.abc import Iterable, Sequence
from typing import Any

from dueline.instances.constraint import Problem
from dueline.instances.entities import Machine, Resource, Task
from dueline.instances.errors import ModelError
from dueline.instances.json_values import Record, typed
from dueline.instances.phrases import listed
from dueline.instances.values import name_of

Owner = tuple[str, int]
"""(kind, index)"""

MACHINE, RESOURCE, TASK = "machine", "resource", "task"
EVERY_TASK: Owner = ("model", 0)
OWNER_KEYS = (MACHINE, RESOURCE, "tasks", "all_tasks")

_MOST_NAMED = 3


def one_or_several(stated: Any) -> Iterable[Any]:
    return stated if isinstance(stated, Iterable) and not isinstance(stated, str | bytes) else [stated]


def stated_owners(model: Problem, stated: Any) -> list[Owner]:
    """From a user's argument: a thing, a name, several of those, or the model itself."""
    if stated is model:
        return [EVERY_TASK]
    owners = list(dict.fromkeys(_owner(model, one) for one in one_or_several(stated)))
    if not owners:
        raise ModelError("a calendar needs at least one machine, resource or task")
    return owners


def _owner(model: Problem, stated: Any) -> Owner:
    if isinstance(stated, Task):
        return TASK, model.index_of(stated)
    if isinstance(stated, Resource):
        return RESOURCE, model.resources.find(stated).index
    if isinstance(stated, Machine):
        return MACHINE, model.machine(stated).index
    if hasattr(stated, "name"):
        raise ModelError(f"a calendar is for a machine, a resource, a task or this model, not for {stated!r}")
    name = name_of(stated, "a machine")
    for kind, things in ((MACHINE, model.machines), (RESOURCE, model.resources)):
        if (index := things.place_of(name)) is not None:
            return kind, index
    if not model.has_task(name):
        raise ModelError(
            f"unknown machine {name!r}, nor is it a resource or a task; add it to this model first"
        )
    return TASK, model.index_of(name)


def loaded_owners(model: Problem, record: Record) -> list[Owner]:
    """From an entry in JSON, whose key says which kind a name stands for."""
    keys = [key for key in OWNER_KEYS if key in record]
    if len(keys) != 1:
        raise ModelError(f"give exactly one of the keys {listed([repr(key) for key in OWNER_KEYS])}")
    (key,) = keys
    if key == MACHINE:
        return [(MACHINE, model.machine(record[key]).index)]
    if key == RESOURCE:
        return [(RESOURCE, model.resources.find(record[key]).index)]
    if not typed(record[key], list if key == "tasks" else bool, key):
        raise ModelError(f"{key} must not be {'empty' if key == 'tasks' else 'false'}")
    return [(TASK, model.index_of(name)) for name in record[key]] if key == "tasks" else [EVERY_TASK]


def owner_name(model: Problem, owner: Owner) -> str:
    kind, index = owner
    if kind == TASK:
        return model.names[index]
    if owner == EVERY_TASK:
        return "the whole model"
    return model.machines[index].name if kind == MACHINE else model.resources[index].name


def quoted_owners(model: Problem, owners: Sequence[Owner]) -> str:
    """For an error."""
    names = [(str if one == EVERY_TASK else repr)(owner_name(model, one)) for one in owners[:_MOST_NAMED]]
    others = len(owners) - len(names)
    return listed([*names, f"{others} more"] if others else names) if owners else "nothing"
