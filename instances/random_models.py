"""Small seeded models that reach into every corner of `Model`, for testing one solver against another."""

from collections.abc import Sequence
from itertools import combinations
from random import Random

from dueline.instances.constraints import KINDS as CONSTRAINT_KINDS
from dueline.instances.entities import Machine, Task
from dueline.instances.errors import ModelError
from dueline.instances.features import Feature
from dueline.instances.model import Model
from dueline.instances.objectives import FIRST_OBJECTIVES, Objective
from dueline.instances.random_magnitudes import Magnitudes
from dueline.instances.shops import add_operations
from dueline.instances.values import integer

KINDS = ("one-machine", "parallel", "job-shop", "open-shop", "flexible", "project", "mixed")

# The chance that a model of a pure kind has a trait. Most have few, so that dedicated algorithms accept them.
_CHANCES = {
    "releases": 0.55,
    "weights": 0.4,
    "zeros": 0.15,
    "deadlines": 0.2,
    "equal": 0.15,
    "priorities": 0.1,
}
_EXTRA_CHANCES = {
    "one-machine": {"precedences": 0.15, "no-idle": 0.1, "consumables": 0.06, "setups": 0.06, "breaks": 0.05},
    "parallel": {"precedences": 0.5, "equal": 0.5, "speeds": 0.4, "setups": 0.1, "optional": 0.1},
    "job-shop": {"job dates": 0.7, "links": 0.15, "setups": 0.1, "breaks": 0.1, "no-idle": 0.05},
    "open-shop": {"job dates": 0.7, "setups": 0.05, "breaks": 0.05},
    "flexible": {
        "job dates": 0.7,
        "speeds": 0.8,
        "links": 0.1,
        "setups": 0.2,
        "breaks": 0.1,
        "optional": 0.1,
    },
    "project": {"precedences": 0.8, "resources": 1.0, "links": 0.25, "consumables": 0.2, "optional": 0.15},
    "mixed": dict.fromkeys(
        (
            *("zeros", "priorities", "precedences", "links", "job dates", "speeds", "optional", "groups"),
            *("resources", "consumables", "setups", "breaks", "no-idle", "pins", "undated"),
        ),
        0.35,
    ),
}
_NOUNS = {  # the traits that a kind of constraint draws for itself
    "links": Feature.PRECEDENCES,
    "groups": Feature.DISJUNCTIVE_SETS,
    "optional": Feature.OPTIONAL_TASKS,
    "resources": Feature.RESOURCES,
    "consumables": Feature.CONSUMABLES,
    "setups": Feature.SETUPS,
    "breaks": Feature.BREAKS,
    "no-idle": Feature.NO_IDLE,
    "pins": Feature.PINS,
}
_HUGE_CHANCE = 0.04
_OTHER_KIND_CHANCE = 0.2


def random_model(
    seed: int,
    kind: str | None = None,
    *,
    tiny: bool = False,
    objective: Objective | str | None = None,
    huge: bool | None = None,
    magnitudes: Magnitudes | None = None,
) -> Model:
    """A model of up to 12 tasks, of one of the `KINDS`; whatever is not given is drawn from the seed.

    Ties, tasks of length 0, negative times and infeasible models are all common. A `tiny` model has at most
    four short tasks, few enough to enumerate. A `huge` one has times of up to about 2**50. `magnitudes`
    sets the size of times and weights instead.
    """
    random = Random(integer(seed, "seed"))
    if kind is None:
        kind = random.choice((*KINDS, "one-machine", "one-machine", "mixed", "mixed", "mixed"))
    if huge is None:
        huge = not tiny and magnitudes is None and random.random() < _HUGE_CHANCE
    model = Model(f"{kind}-{'tiny-' if tiny else ''}{seed}")
    return ModelBuilder(model, random, kind, tiny, huge, magnitudes).build(objective)


class ModelBuilder:
    """Draws a set of traits, then a model that has them. Times are drawn in steps, and then scaled."""

    def __init__(
        self, model: Model, random: Random, kind: str, tiny: bool, huge: bool, magnitudes: Magnitudes | None
    ) -> None:
        if kind not in KINDS:
            raise ModelError(f"unknown kind of model {kind!r}; choose from {', '.join(KINDS)}")
        self.model, self.random, self.kind, self.tiny = model, random, kind, tiny
        chances = _CHANCES | _EXTRA_CHANCES[kind]
        self.traits = {trait for trait, chance in chances.items() if self.chance(chance)}
        self.size = random.choice((1, 2, 3, 3, 3, 4, 4) if tiny else (2, 4, 5, 5, 6, 6, 7, 7, 8))
        self.longest = random.choice((2, 3) if tiny else (2, 4, 9, 20))
        self.common_duration = random.choice((1, 1, self.longest))
        self.span = max(2, self.size * self.longest * random.randint(1, 3) // 6)
        self.step = random.choice((1, 10**9, 2**40)) if huge else 1
        self.origin = -random.randint(1, 2 * self.span) * self.step if self.chance(0.15) else 0
        if huge and self.step == 1:
            self.origin = random.choice((-1, 1)) * random.choice((2**42, 2**50))
        self.magnitudes = magnitudes
        if magnitudes is not None:
            self.origin, self.step = self.origin // self.step * magnitudes.step, magnitudes.step
            self.traits |= {"weights"} if magnitudes.base else set()
        self.dated = True

    def build(self, objective: Objective | str | None) -> Model:
        self.choose_objectives(objective)
        self.add_equipment()
        if self.kind in ("job-shop", "open-shop", "flexible"):
            self.add_shop()
        else:
            self.add_loose_tasks()
        if "precedences" in self.traits:
            self.add_precedences()
        for trait in ("links", "groups", "setups", "breaks", "pins", "optional"):
            self.draw(trait)
        return self.model

    # Draws

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def has(self, trait: str, probability: float) -> bool:
        """Whether one more thing gets a trait of the model."""
        return trait in self.traits and self.chance(probability)

    def length(self, low: int, high: int) -> int:
        """A huge length is often a hair off its round value, which floating point would lose."""
        if self.magnitudes is not None:
            return self.random.randint(low * self.step, high * self.step)
        steps = self.random.randint(low, high)
        return steps * self.step + (self.random.randint(0, 2) if steps and self.step > 1 else 0)

    def date(self, low: int, high: int) -> int:
        return self.origin + self.length(low, high)

    def duration(self) -> int:
        if self.has("zeros", 0.3):
            return 0
        return self.common_duration * self.step if "equal" in self.traits else self.length(1, self.longest)

    def weight(self) -> int:
        return (self.magnitudes or Magnitudes()).weight(self.random) if "weights" in self.traits else 1

    def demand(self, capacity: int) -> int:
        return self.random.randint(0, capacity + self.chance(0.04))

    def count_machines(self) -> int:
        random, tiny = self.random, self.tiny
        counts = {"one-machine": 1, "project": 0, "mixed": random.randint(1, 2 if tiny else 3)}
        return counts.get(self.kind, 2 if tiny else random.randint(2, 3))

    def some(self, things: Sequence[Machine]) -> list[Machine]:
        return self.random.sample(things, self.random.randint(1, len(things)))

    # The parts of a model

    def choose_objectives(self, first: Objective | str | None) -> None:
        common = [Objective.MAX_LATENESS, *FIRST_OBJECTIVES]
        if self.kind not in ("one-machine", "mixed"):
            common += [Objective.MAKESPAN] * 3
        if "optional" not in self.traits:
            common.remove(Objective.SKIPPED_TASKS)
        count = self.random.randint(1, 2) if first is None and "priorities" in self.traits else 0
        self.model.minimize(first or self.random.choice(common), *self.random.sample(common, count))
        self.dated = any(objective.needs_due_dates for objective in self.model.objectives)

    def add_equipment(self) -> None:
        for number in range(self.count_machines()):
            self.model.add_machine(f"M{number + 1}")
        for trait in ("no-idle", "resources", "consumables"):
            self.draw(trait)

    def draw(self, trait: str) -> None:
        if trait in self.traits:
            next(kind for kind in CONSTRAINT_KINDS if kind.noun == _NOUNS[trait]).draw(self)

    def add_shop(self) -> None:
        for _ in range(2 if self.tiny else self.random.randint(2, 4)):
            self.add_route()

    def add_route(self) -> None:
        machines, job = self.model.machines, self.add_job()
        route = self.random.sample(machines, len(machines))
        if self.chance(0.15):
            route = self.random.choices(machines, k=self.random.randint(1, len(machines)))
        flexible = self.kind == "flexible"
        tasks = [self.add_task(self.some(machines) if flexible else [host], job) for host in route]
        add_operations(self.model, tasks, ordered=self.kind != "open-shop")

    def add_loose_tasks(self) -> None:
        machines = self.model.machines
        jobs = [self.add_job() for _ in range(2 if "job dates" in self.traits else 0)]
        for _ in range(self.size):
            hosts: Sequence[Machine] = machines
            if self.kind == "mixed":
                hosts = self.random.choice(([], self.some(machines), *[[self.random.choice(machines)]] * 3))
            self.add_task(hosts, self.random.choice([None, *jobs, *jobs]))

    def add_job(self) -> str:
        name = f"J{len(self.model.jobs) + 1}"
        dates = "job dates" in self.traits
        self.model.add_job(
            name,
            release=self.date(0, self.span // 2) if dates and self.has("releases", 0.7) else None,
            due=self.date(0, 2 * self.span) if dates and self.dated and self.chance(0.9) else None,
            deadline=self.date(self.span, 4 * self.span) if dates and self.has("deadlines", 0.5) else None,
            weight=self.weight(),
        )
        return name

    def add_task(self, hosts: Sequence[Machine], job: str | None) -> Task:
        random, model = self.random, self.model
        duration = self.duration()
        modes = {host: self.duration() if "speeds" in self.traits else duration for host in hosts}
        own_dates = job is None or "job dates" not in self.traits or self.chance(0.15)
        release = self.date(0, self.span) if own_dates and "releases" in self.traits else self.origin
        dated = self.dated and ((own_dates and not self.has("undated", 0.4)) or not model.has_due_dates)
        window = duration + self.length(0, self.span)
        return model.add_task(
            f"T{model.size + 1}",
            None if modes else duration,
            machines=modes or None,
            release=release,
            due=release + duration + self.length(-2, self.span) if dated else None,
            deadline=release + window if own_dates and self.has("deadlines", 0.6) else None,
            weight=self.weight(),
            job=job,
            family=random.choice("ab") if self.has("setups", 0.7) else None,
            demands={r: self.demand(r.capacity) for r in model.resources},
            consumes={stock: random.randint(0, 3) for stock in model.consumables},
            optional=self.has("optional", 0.5),
            pauses=self.has("breaks", 0.5),
        )

    def add_precedences(self) -> None:
        order = self.random.sample(self.model.tasks, self.model.size)
        density, lags = self.random.choice((0.15, 0.4)), self.chance(0.3)
        for before, after in combinations(order, 2):
            if self.chance(density):
                self.model.add_precedence(before, after, self.length(0, 2) if lags else 0)


def add_other_kinds(model: Model, random: Random, *, tiny: bool = False) -> None:
    """Add to a random model, now and then, each kind of constraint that no trait stands for."""
    builder = ModelBuilder(model, random, "mixed", tiny, huge=False, magnitudes=None)
    builder.origin = min(model.releases, default=0)
    for kind in CONSTRAINT_KINDS:
        if kind.noun not in _NOUNS.values() and builder.chance(_OTHER_KIND_CHANCE):
            kind.draw(builder)
