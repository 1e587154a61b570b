"""Seeded models of 15 to 80 tasks, on which restarts, local search and workers take part in the answer."""

from itertools import combinations
from random import Random

from dueline.instances.model import Model
from dueline.instances.objectives import Objective
from dueline.instances.random_magnitudes import Magnitudes
from dueline.instances.random_models import ModelBuilder

SIZES = range(15, 81)
_MOST_FOR_A_SUM = 24  # tasks; beyond that neither solver comes near a proof


def large_model(random: Random, kind: str, magnitudes: Magnitudes | None = None) -> Model:
    """Most minimise a maximum, which both solvers can often prove within a second."""
    size = random.randint(SIZES.start, random.choice((40, SIZES[-1])))
    summed = size <= _MOST_FOR_A_SUM and random.random() < 0.5
    objective = None if summed else random.choice((Objective.MAKESPAN, Objective.MAX_LATENESS))
    return _LargeBuilder(random, kind, size, magnitudes).build(objective)


class _LargeBuilder(ModelBuilder):
    """The traits of the small models, thinned out where they would rule out every schedule at a glance."""

    def __init__(self, random: Random, kind: str, size: int, magnitudes: Magnitudes | None) -> None:
        super().__init__(Model(f"{kind}-large"), random, kind, tiny=False, huge=False, magnitudes=magnitudes)
        self.size, self.longest = size, random.choice((9, 20, 50))
        self.machine_count = random.randint(3, 8) if kind.endswith("shop") else random.randint(2, 4)
        lanes = 1 if kind == "one-machine" else self.machine_count
        self.span = size * self.longest * random.randint(2, 4) // (6 * lanes)
        if self.chance(0.7):
            self.traits.discard("equal")
        if self.chance(0.3):
            self.traits |= {"releases", "deadlines"}

    def count_machines(self) -> int:
        return {"one-machine": 1, "project": 0}.get(self.kind, self.machine_count)

    def add_shop(self) -> None:
        while self.model.size < SIZES.start or self.model.size + self.machine_count <= self.size:
            self.add_route()

    def has(self, trait: str, probability: float) -> bool:
        return super().has(trait, probability / 3 if trait == "deadlines" else probability)

    def demand(self, capacity: int) -> int:
        return self.random.randint(0, capacity)

    def add_precedences(self) -> None:
        order, successors = self.random.sample(self.model.tasks, self.model.size), self.random.randint(1, 3)
        for before, after in combinations(order, 2):
            if self.chance(successors / len(order)):
                self.model.add_precedence(before, after)
