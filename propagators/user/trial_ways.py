"""How the tasks run in one trial of `check_propagator`: all that a rule can see of them but their starts."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from math import prod
from random import Random
from typing import NamedTuple

from dueline.instances.constraints.user_variables import UserVariables
from dueline.instances.entities import NO_MACHINE, Mode
from dueline.instances.model import Model
from dueline.instances.modes import meet_needs
from dueline.instances.schedule import Schedule

_MOST_STRETCH = 4
_MOST_COMPLETIONS = 64


class Way(NamedTuple):
    mode: Mode
    length: int
    extras: tuple[int, ...] = ()

    @property
    def held(self) -> set[int]:
        return {self.mode.machine, *self.extras} - {NO_MACHINE}


Ways = Mapping[int, Way]
"""By task."""


def draw_way(model: Model, task: int, random: Random) -> Way:
    """A task whose modes are plain takes the quickest, and so costs no random number."""
    if task not in model.detailed:
        mode = min(model.modes_of(task), key=lambda mode: mode.duration)
        return Way(mode, mode.duration)
    mode = random.choice(model.modes_of(task))
    room = _MOST_STRETCH if mode.greatest_length is None else mode.greatest_length - mode.duration
    extras: list[int] = []
    for need in sorted(mode.needs, key=lambda need: len(need.machines) - need.count):
        free = [machine for machine in need.machines if machine not in extras]
        extras += random.sample(free, min(need.count, len(free)))
    return Way(mode, mode.duration + random.randint(0, min(room, _MOST_STRETCH)), tuple(extras))


def described(model: Model, way: Way) -> str:
    name = [] if way.mode.name is None else [f"mode {way.mode.name}"]
    extras = [f"with {model.machines[extra].name}" for extra in way.extras]
    return ", ".join([f"length {way.length}", *name, *extras])


def schedule_of(model: Model, ways: Ways, starts: Sequence[int], variables: Mapping[str, int]) -> Schedule:
    """`starts` are in the order of `ways`. Other tasks are skipped."""
    column, ends, machines = [0] * model.size, list(model.durations), list(model.machine_of)
    for (task, way), start in zip(ways.items(), starts, strict=True):
        column[task], ends[task], machines[task] = start, start + way.length, way.mode.machine
    names = {task: way.mode.name for task, way in ways.items() if way.mode.name is not None}
    extras = {task: way.extras for task, way in ways.items() if way.extras}
    others = frozenset(range(model.size)).difference(ways)
    return Schedule(model, column, ends, machines, others, names, extras, variables)


def lookalikes(model: Model, ways: Ways) -> Iterator[Ways]:
    """The ways that a store cannot tell from these, which have the same lengths and hold the same."""
    choices = [list(_alike(model, task, way)) or [way] for task, way in ways.items()]
    return (dict(zip(ways, chosen, strict=True)) for chosen in product(*choices))


def _alike(model: Model, task: int, way: Way) -> Iterator[Way]:
    for mode in model.modes_of(task) if task in model.detailed else ():
        extras, greatest = tuple(sorted(way.held - {mode.machine})), mode.greatest_length
        other = Way(mode, way.length, extras)
        fits = mode.duration <= way.length and (greatest is None or way.length <= greatest)
        if fits and other.held == way.held and meet_needs(extras, mode.needs):
            yield other


def valuations(model: Model, random: Random) -> tuple[list[dict[str, int]], bool]:
    """Values for the user's variables, and whether these are all that there are."""
    unknowns = model.constraints.table(UserVariables).unknowns
    ranges = {unknown.name: range(unknown.low, unknown.high + 1) for unknown in unknowns}
    if prod(map(len, ranges.values())) <= _MOST_COMPLETIONS:
        return [dict(zip(ranges, values, strict=True)) for values in product(*ranges.values())], True
    draws = (
        {name: random.choice(values) for name, values in ranges.items()} for _ in range(_MOST_COMPLETIONS)
    )
    return list(draws), False
