"""Small seeded models that reach into every corner of `Model`, for testing one solver against another."""

from collections.abc import Sequence
from itertools import combinations, permutations
from random import Random

from dueline.instances.entities import Link, Machine, Objective, Task
from dueline.instances.errors import ModelError
from dueline.instances.model import Model
from dueline.instances.random_magnitudes import Magnitudes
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
_HUGE_CHANCE = 0.04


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
        for trait, add in (
            ("precedences", self.add_precedences),
            ("links", self.add_links),
            ("groups", self.add_group),
            ("setups", self.add_setups),
            ("breaks", self.add_breaks),
            ("pins", self.add_pin),
            ("optional", self.add_choice),
        ):
            if trait in self.traits:
                add()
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
        common = [Objective.MAX_LATENESS, *Objective]
        if self.kind not in ("one-machine", "mixed"):
            common += [Objective.MAKESPAN] * 3
        if "optional" not in self.traits:
            common.remove(Objective.SKIPPED_TASKS)
        count = self.random.randint(1, 2) if first is None and "priorities" in self.traits else 0
        self.model.minimize(first or self.random.choice(common), *self.random.sample(common, count))
        self.dated = any(objective.needs_due_dates for objective in self.model.objectives)

    def add_equipment(self) -> None:
        random, model = self.random, self.model
        for number in range(self.count_machines()):
            model.add_machine(f"M{number + 1}", no_idle=self.has("no-idle", 0.7))
        for number in range(random.randint(1, 2) if "resources" in self.traits else 0):
            model.add_resource(f"R{number + 1}", random.randint(1, 5))
        if "consumables" in self.traits:
            share = random.randint(self.size // 2 + 1, self.size + 1)
            model.add_consumable("C", {self.date(3 * n - 1, 3 * n + 1): share for n in range(3)})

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
        if self.kind == "open-shop":
            self.model.add_no_overlap(tasks)
        else:
            self.model.add_chain(tasks)

    def add_loose_tasks(self) -> None:
        machines = self.model.machines
        jobs = [self.add_job() for _ in range(2 if "job dates" in self.traits else 0)]
        for _ in range(self.size):
            hosts = machines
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

    def add_links(self) -> None:
        """Any two points may be tied, which can close a cycle or tie a task to itself."""
        tasks = self.model.tasks
        for _ in range(self.random.randint(1, 2 if self.tiny else 3)):
            loop = len(tasks) == 1 or self.chance(0.03)
            before, after = [self.random.choice(tasks)] * 2 if loop else self.random.sample(tasks, 2)
            lag = self.length(-self.longest, 2) if self.chance(0.7) else 0
            most = lag + self.length(0, self.longest) if self.chance(0.5) else None
            self.model.add_precedence(before, after, lag, max_lag=most, link=self.random.choice(list(Link)))

    def add_group(self) -> None:
        size = self.model.size
        self.model.add_no_overlap(
            self.random.sample(self.model.tasks, self.random.randint(min(2, size), size))
        )

    def add_setups(self) -> None:
        model, longest = self.model, 3 if self.tiny else self.longest + 3
        for machine in self.some(model.machines):
            hosted = [task for task in model.tasks if machine.index in dict(model.modes(task.index))]
            sides: list[Task | str] = [*hosted, "a", "b"]
            pairs = [*permutations(sides, 2), ("a", "a"), *((None, side) for side in sides)]
            density = self.random.choice((0.2, 0.6))
            for before, after in pairs:
                if self.chance(density):
                    model.add_setup(machine, before, after, self.length(0, longest))

    def add_breaks(self) -> None:
        """Periods are multiples of one length, so that a calendar repeats soon."""
        random, model, step = self.random, self.model, self.step
        period = self.longest + random.randint(1, 3)
        for machine in self.some(model.machines):
            if not self.origin and self.chance(0.2):
                start = random.randint(0, 1)
                shift = (start * step, random.randint(max(start + 1, period - 2), period) * step)
                model.add_shifts(machine, [shift], every=period * step)
                continue
            for _ in range(random.randint(1, 2)):
                start = self.origin + random.randint(-1, self.span) * step
                length = random.randint(1, 2)
                every = period * step * (1 if self.tiny else random.randint(1, 3))
                model.add_break(machine, start, start + length * step, every=random.choice((None, every)))

    def add_pin(self) -> None:
        task = self.random.choice(self.model.tasks)
        hosts = [self.model.machines[host] for host, _ in self.model.alternatives.get(task.index, ())]
        self.model.pin(task, task.release + self.length(0, self.span), self.random.choice([None, *hosts]))

    def add_choice(self) -> None:
        optional = [task for task in self.model.tasks if task.optional]
        for _ in range(self.random.randint(0, 2) if optional else 0):
            self.model.add_choice(self.random.sample(optional, self.random.randint(1, len(optional))))
