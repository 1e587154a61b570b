"""What a model calls each thing that PyJobShop knows by its index. It depends on the data alone."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from dueline.instances.errors import ModelError

NO_LIMIT = 1 << 42
"""PyJobShop's MAX_VALUE."""


class ModeLabel(NamedTuple):
    """A mode's own machine and its further ones, and its name unless the machine tells it apart."""

    machine: str | None
    needs: tuple[str, ...]
    name: str | None


class Glossary:
    """Each list is indexed as the list of that name in PyJobShop's `data`."""

    def __init__(self, problem: Any) -> None:
        self.data = data = _problem_data(problem)
        self.machines = frozenset(data.machine_idcs)
        self.jobs = _names(data.jobs, "J")
        self.resources = _names(data.resources, "R")
        self.tasks = _names(data.tasks, "T")
        self.modes: dict[int, ModeLabel] = {}
        for task in range(data.num_tasks):
            modes = data.task2modes(task)
            self.modes.update(zip(modes, self._labels([data.modes[mode] for mode in modes]), strict=True))

    def modes_of(self, task: int) -> list[Any]:
        return [self.data.modes[mode] for mode in self.data.task2modes(task)]

    def users(self, resource: int) -> list[int]:
        """The tasks that have a mode with this resource, in order."""
        return sorted({self.data.modes[mode].task for mode in self.data.resource2modes(resource)})

    def always_uses(self, task: int, resource: int) -> bool:
        return not self.data.tasks[task].optional and all(
            resource in m.resources for m in self.modes_of(task)
        )

    def breaks_of(self, mode: Any) -> list[tuple[int, int]]:
        """Those of all its resources, in order, and joined where they meet."""
        joined: list[tuple[int, int]] = []
        resources = (self.data.resources[resource] for resource in mode.resources)
        for start, end in sorted(tuple(pause) for resource in resources for pause in resource.breaks):
            if joined and start <= joined[-1][1]:
                joined[-1] = joined[-1][0], max(end, joined[-1][1])
            else:
                joined.append((start, end))
        return joined

    def _labels(self, modes: Sequence[Any]) -> list[ModeLabel]:
        """Modes that differ only in one machine and the duration go without names, as in `machines=`."""
        held = [[self.resources[at] for at in mode.resources if at in self.machines] for mode in modes]
        if len(modes) > 1 and len({self._shares(mode) for mode in modes}) == 1:
            common = tuple(host for host in held[0] if all(host in hosts for hosts in held))
            own = [[host for host in hosts if host not in common] for hosts in held]
            if all(len(hosts) == 1 for hosts in own) and len({hosts[0] for hosts in own}) == len(modes):
                return [ModeLabel(hosts[0], common, None) for hosts in own]
        names = _names(modes, "", first=1) if len(modes) > 1 else [None]
        return [
            ModeLabel(hosts[0] if hosts else None, tuple(hosts[1:]), name)
            for hosts, name in zip(held, names, strict=True)
        ]

    def _shares(self, mode: Any) -> frozenset[tuple[int, int]]:
        amounts = zip(mode.resources, mode.demands, strict=True)
        return frozenset(pair for pair in amounts if pair[0] not in self.machines)


def _problem_data(problem: Any) -> Any:
    data = problem.data() if callable(getattr(problem, "data", None)) else problem
    if not hasattr(data, "task2modes"):
        raise ModelError(f"expected PyJobShop's ProblemData or Model, not a {type(problem).__name__}")
    if not hasattr(data, "consumable_idcs") or not hasattr(data.constraints, "start_at_start"):
        raise ModelError("this problem is from an older PyJobShop; release 0.0.9 is needed")
    return data


def _names(things: Sequence[Any], prefix: str, first: int = 0) -> list[str]:
    """A name is kept if it is the only one of its kind. Any other gets the thing's position."""
    given = [str(thing.name or "") for thing in things]
    taken = {name for name, count in Counter(given).items() if name and count == 1}
    kept = frozenset(taken)
    return [
        name if name in kept else new_name(f"{name} {at}" if name else f"{prefix}{at}", taken)
        for at, name in enumerate(given, first)
    ]


def new_name(wish: str, taken: set[str]) -> str:
    """The wish, with primes until no one has it. It is then taken."""
    while wish in taken:
        wish += "'"
    taken.add(wish)
    return wish
