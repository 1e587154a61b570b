"""Two tasks of which one comes directly after the other, wherever they share a machine."""

from collections.abc import Iterator
from typing import Any, Self

import attrs

from dueline.instances.constraint import (
    Dice,
    Place,
    Problem,
    Topic,
    distinct_tasks,
)
from dueline.instances.features import Feature
from dueline.instances.json_values import fields
from dueline.instances.modes import tasks_by_machine
from dueline.instances.phrases import named
from dueline.instances.relation import Relation
from dueline.instances.timing import Timing, held_by, lasting, sequences


@attrs.frozen
class Consecutive(Relation):
    """The machine may idle between them. A task of length 0 does not part them."""

    first: int
    second: int

    noun = Feature.CONSECUTIVE
    section = "consecutive"
    topic = Topic.ORDER

    def violations(self, model: Problem, timing: Timing) -> Iterator[str]:
        if not timing.skipped.isdisjoint((self.first, self.second)):
            return
        shared = sorted(set(held_by(timing, self.first)).intersection(held_by(timing, self.second)))
        opens, closes = timing.ends[self.first], timing.starts[self.second]
        pair = f"{model.names[self.second]} must come directly after {model.names[self.first]}"
        for host, tasks in sequences(timing, shared).items() if shared and opens != closes else ():
            within = (t for t in tasks if opens <= timing.starts[t] and timing.ends[t] <= closes)
            if closes < opens:
                yield f"{pair} on {model.machines[host].name}, but starts before that ends"
            elif between := lasting(timing, within):
                yield f"{pair} on {model.machines[host].name}, but comes after {named(model, between)}"

    def restricted(self, place: Place) -> Self | None:
        is_whole = self.first in place and self.second in place
        return type(self)(place[self.first], place[self.second]) if is_whole else None

    def words(self, model: Problem) -> Iterator[str]:
        yield f"{model.names[self.second]} directly after {model.names[self.first]}"

    def entries(self, model: Problem) -> Iterator[Any]:
        yield {"before": model.names[self.first], "after": model.names[self.second]}

    @classmethod
    def load(cls, model: Problem, entry: Any) -> None:
        record = fields(entry, ("before", "after"))
        model.constraints.add(cls(*distinct_tasks(model, (record["before"], record["after"]))))

    @classmethod
    def draw(cls, dice: Dice) -> None:
        lines = [[task for task, _ in line] for line in tasks_by_machine(dice.model) if len(line) > 1]
        for _ in range(dice.random.choice((1, 1, 2)) if lines else 0):
            dice.model.constraints.add(cls(*dice.random.sample(dice.random.choice(lines), 2)))

    def count(self, model: Problem) -> int:
        return model.size

    def mirrored(self, model: Problem) -> Self:
        return type(self)(self.second, self.first)
