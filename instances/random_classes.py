"""Seeded models in the classes that have dedicated algorithms, on their borders, and just outside them."""

from collections.abc import Callable
from itertools import accumulate, combinations
from random import Random

from dueline.instances.columns import single_machine
from dueline.instances.model import Model
from dueline.instances.objectives import Objective
from dueline.instances.random_magnitudes import Magnitudes, random_magnitudes
from dueline.instances.shops import add_operations

_NUDGE_CHANCE = 0.25
_LARGE_NUMBERS_CHANCE = 0.5


def class_model(random: Random, kind: str | None = None) -> Model | None:
    """A model of one class, or one unit away from it; None if no class is of that kind."""
    classes = [draw for draw, of_kind in _CLASSES.items() if kind in (None, of_kind)]
    if not classes:
        return None
    draw = random.choice(classes)
    magnitudes = random_magnitudes(random) if random.random() < _LARGE_NUMBERS_CHANCE else Magnitudes()
    model = draw(_Draws(random, magnitudes, random.choice((1, 2, 3, 4, 5, 6, 6, 7, 7, 8))))
    model.name = draw.__name__.strip("_").replace("_", "-")
    return model


def near_ties_model(random: Random) -> Model:
    """Late tasks with times in the millions, among which many sets on time weigh almost the same.

    That is where rounding in a linear relaxation picks the wrong set, and even there it seldom does.
    """
    magnitudes = Magnitudes(
        10 ** random.randint(4, 6), 10 ** random.randint(3, 5), random.choice((2, 3, 5, 40))
    )
    model = _late_in_windows(_Draws(random, magnitudes, random.randint(7, 12)))
    model.name = "near-ties"
    return model


class _Draws:
    """The durations of one machine's tasks, and numbers that favour the ends of their range."""

    def __init__(self, random: Random, magnitudes: Magnitudes, size: int) -> None:
        self.random, self.magnitudes, self.size = random, magnitudes, size
        self.longest = random.choice((2, 5, 20, 20)) * self.magnitudes.step
        self.durations = [random.randint(1, self.longest) for _ in range(self.size)]

    @property
    def work(self) -> int:
        return sum(self.durations)

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def edge(self, low: int, high: int) -> int:
        return self.random.choice((low, high)) if self.chance(0.3) else self.random.randint(low, high)

    def edges(self, low: int, high: int) -> list[int]:
        return [self.edge(low, high) for _ in range(self.size)]

    def rising(self, low: int, high: int) -> list[int]:
        return sorted(self.edges(low, high))

    def weights(self) -> list[int]:
        return [self.magnitudes.weight(self.random) for _ in range(self.size)]

    def equal_weights(self) -> list[int]:
        return [max(1, self.magnitudes.weight(self.random))] * self.size

    def one_machine(
        self,
        objective: Objective,
        dues: list[int],
        releases: list[int] | None = None,
        weights: list[int] | None = None,
    ) -> Model:
        """The tasks in a random order and from a random origin, perhaps with one number off by one."""
        r, p, d = list(releases or [0] * self.size), list(self.durations), list(dues)
        if self.chance(_NUDGE_CHANCE):
            column = self.random.choice((r, p, d, d))
            column[self.random.randrange(self.size)] += self.random.choice((-1, 1))
        origin = self.random.choice((0, 0, self.edge(-self.work, self.work)))
        order, w = self.random.sample(range(self.size), self.size), weights or self.equal_weights()
        model = single_machine(
            release=[origin + r[task] for task in order],
            duration=[p[task] for task in order],
            due=[origin + d[task] for task in order],
            weight=[w[task] for task in order],
        )
        model.minimize(objective)
        return model

    def spaced(self, first: int, least_gap: int) -> list[int]:
        """Due dates that each follow the one before by the task's duration and `least_gap`, or more."""
        gaps = (duration + least_gap + self.edge(0, self.longest // 2) for duration in self.durations)
        return [first + time for time in accumulate(gaps)]


# The maximum lateness


def _with_slacks(draws: _Draws, dues: list[int], slacks: list[int]) -> Model:
    releases = [d - p - slack for d, p, slack in zip(dues, draws.durations, slacks, strict=True)]
    return draws.one_machine(Objective.MAX_LATENESS, dues, releases)


def _slack_class(draws: _Draws) -> Model:
    return _with_slacks(draws, draws.rising(0, draws.work), draws.rising(0, draws.work)[::-1])


def _hoogeveen_class(draws: _Draws) -> Model:
    most = draws.edge(0, draws.work)
    return _with_slacks(draws, draws.edges(0, draws.work), [most - draws.edge(0, p) for p in draws.durations])


def _reversed_class(draws: _Draws) -> Model:
    dues, releases = draws.rising(0, draws.work), draws.rising(0, draws.work)[::-1]
    return draws.one_machine(Objective.MAX_LATENESS, dues, releases)


def _spaced_reversed_class(draws: _Draws) -> Model:
    return draws.one_machine(Objective.MAX_LATENESS, draws.spaced(0, 0), draws.rising(0, draws.work)[::-1])


def _close_due_dates(draws: _Draws) -> Model:
    dues = [draws.work + draws.edge(0, duration) for duration in draws.durations]
    return draws.one_machine(Objective.MAX_LATENESS, dues, draws.edges(0, draws.work))


# Late tasks


def _late_in_windows(draws: _Draws) -> Model:
    """Each task fits its window alone, and the windows have room for only some of them together."""
    span = draws.work // draws.random.randint(2, 5)
    slack = draws.longest * draws.random.randint(1, 4) // 2
    releases = [draws.random.randint(0, span) for _ in draws.durations]
    dues = [r + p + draws.random.randint(0, slack) for r, p in zip(releases, draws.durations, strict=True)]
    return draws.one_machine(Objective.LATE_TASKS, dues, releases, draws.weights())


def _late_from_one_release(draws: _Draws) -> Model:
    weights = draws.weights() if draws.chance(0.5) else None
    return draws.one_machine(Objective.LATE_TASKS, draws.edges(0, draws.work), weights=weights)


# Tardiness


def _any_tardiness(draws: _Draws) -> Model:
    releases = draws.edges(0, draws.work // 2) if draws.chance(0.3) else None
    return draws.one_machine(Objective.TARDINESS, draws.edges(0, draws.work), releases)


def _spaced_tardiness(draws: _Draws) -> Model:
    return draws.one_machine(Objective.TARDINESS, draws.spaced(-draws.edge(0, draws.work), 1))


def _near_common_due_date(draws: _Draws) -> Model:
    unit = draws.random.choice((1, 2, 6))
    draws.durations = [unit * duration for duration in draws.durations]
    first = draws.edge(0, draws.work)
    return draws.one_machine(Objective.TARDINESS, draws.edges(first, first + unit))


def _opposed_tardiness(draws: _Draws) -> Model:
    """Longer tasks are due sooner. They are often alike, which fixes how many are tardy."""
    draws.durations = draws.rising(draws.edge(1, draws.longest), draws.longest)[::-1]
    first, spread = draws.edge(0, draws.work), draws.random.choice((min(draws.durations), draws.work))
    return draws.one_machine(Objective.TARDINESS, draws.rising(first, first + spread))


def _equal_durations(draws: _Draws) -> Model:
    draws.durations = [draws.longest] * draws.size
    releases = [slot * draws.longest for slot in draws.edges(0, draws.size // 2)]
    objective = draws.random.choice((Objective.TARDINESS, Objective.LATE_TASKS, Objective.COMPLETION))
    model = draws.one_machine(objective, draws.edges(0, draws.work), releases, draws.weights())
    if draws.chance(0.4):
        windows = draws.edges(draws.longest, draws.work)
        model.deadlines = [release + window for release, window in zip(model.releases, windows, strict=True)]
    return model


def _one_supply(draws: _Draws) -> Model:
    model, uses, work = Model(), draws.rising(0, 4), draws.size * draws.longest
    machine = model.add_machine("machine")
    deliveries = {draws.edge(0, work): draws.edge(1, 6) for _ in range(3)}
    deliveries[work + 1] = max(0, sum(uses) - sum(deliveries.values()) - draws.chance(0.1))
    stock = model.add_consumable("C", deliveries)
    for number, (due, use) in enumerate(zip(draws.rising(0, work), uses, strict=True), 1):
        nudged = use + draws.chance(_NUDGE_CHANCE / draws.size)
        model.add_task(f"T{number}", draws.longest, machine, due=due, consumes={stock: nudged})
    model.minimize(Objective.TARDINESS)
    return model


# Tasks of length 1


def _unit_tasks(draws: _Draws) -> Model:
    model, width, release = Model(), draws.edge(1, 4), draws.edge(-2, 2)
    demands = {model.add_resource("R", width): 1} if draws.chance(0.5) else None
    machines = None if demands else [model.add_machine(f"M{number + 1}") for number in range(width)]
    for number in range(draws.size + draws.edge(0, 4)):
        model.add_task(f"T{number + 1}", 1, machines=machines, release=release, demands=demands)
    density = draws.random.choice((0.1, 0.25, 0.5))
    for before, after in combinations(draws.random.sample(model.tasks, model.size), 2):
        if draws.chance(density):
            model.add_precedence(before, after, lag=int(draws.chance(0.01)))
    return model


def _five_slots(draws: _Draws) -> Model:
    """Three tasks on each machine and up to five in a job. With few jobs, the middle slot runs out."""
    model, release = Model(), draws.edge(-2, 2)
    deadline = draws.random.choice((None, release + 5, release + 5, release + draws.edge(4, 6)))
    for number in range(draws.edge(1, 4)):
        machine = model.add_machine(f"M{number + 1}", no_idle=True)
        for _ in range(3):
            model.add_task(f"T{model.size + 1}", 1, machine, release=release, deadline=deadline)
    rest, fewest = draws.random.sample(model.tasks, model.size), draws.edge(1, 5)
    while rest:
        length = draws.edge(fewest, 5) + draws.chance(0.03)
        add_operations(model, rest[:length], ordered=False)
        rest = rest[length:]
    return model


_CLASSES: dict[Callable[[_Draws], Model], str] = {
    **dict.fromkeys(
        (_slack_class, _hoogeveen_class, _reversed_class, _spaced_reversed_class, _close_due_dates),
        "one-machine",
    ),
    **dict.fromkeys((_late_in_windows, _late_from_one_release, _equal_durations, _one_supply), "one-machine"),
    **dict.fromkeys(
        (_any_tardiness, _spaced_tardiness, _near_common_due_date, _opposed_tardiness), "one-machine"
    ),
    _unit_tasks: "parallel",
    _five_slots: "open-shop",
}
