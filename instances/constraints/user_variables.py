"""Integers and Booleans of the user's own. A schedule gives each a value within its range."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any, Self

import attrs

from dueline.instances.constraint import NO_REACH, Dice, Place, Problem, Reach, TabularConstraint, Topic
from dueline.instances.errors import ModelError
from dueline.instances.features import Feature
from dueline.instances.json_values import fields, typed
from dueline.instances.linear.quantities import Unknown
from dueline.instances.names import Named
from dueline.instances.phrases import listed
from dueline.instances.timing import Timing
from dueline.instances.values import integer


@attrs.frozen
class UserVariables(TabularConstraint):
    unknowns: Named[Unknown] = attrs.field(factory=lambda: Named("variable"))

    noun = Feature.VARIABLES
    section = "variables"
    topic = Topic.DATES
    sees_jobs = False
    monotone = True

    def __bool__(self) -> bool:
        return bool(self.unknowns)

    def enter(self, name: str, low: int, high: int, is_boolean: bool = False) -> Unknown:
        name = self.unknowns.new_name(name)
        low = integer(low, f"the least value of variable {name!r}")
        high = integer(high, f"the greatest value of variable {name!r}", low)
        self.unknowns.append(Unknown(name, len(self.unknowns), low, high, is_boolean))
        return self.unknowns[-1]

    def violations(self, model: Problem, timing: Timing) -> Iterator[str]:
        values = timing.variables
        if missing := [unknown.name for unknown in self.unknowns if unknown.name not in values]:
            yield f"the schedule has no value for the variable{'s' * (len(missing) > 1)} {listed(missing)}"
        for unknown in self.unknowns:
            value = values.get(unknown.name, unknown.low)
            if not (hasattr(value, "__index__") and unknown.low <= value <= unknown.high):
                allowed = f"an integer from {unknown.low} to {unknown.high}"
                yield f"{unknown.name} is {value!r}, but must be {allowed}"

    def reach(self, model: Problem) -> Reach:
        return NO_REACH

    def restricted(self, place: Place) -> Self:
        return type(self)(self.unknowns.copy())

    def words(self, model: Problem) -> Iterable[str]:
        """The constraints name the ranges that matter."""
        return ()

    def entries(self, model: Problem) -> Iterator[Any]:
        for unknown in self.unknowns:
            domain = {"boolean": True} if unknown.is_boolean else {"low": unknown.low, "high": unknown.high}
            yield {"name": unknown.name, **domain}

    @classmethod
    def load(cls, model: Problem, entry: Any) -> None:
        record, table = fields(entry, ("name",), ("low", "high", "boolean")), model.constraints.table(cls)
        if not typed(record.get("boolean", False), bool, "boolean"):
            fields(record, ("name", "low", "high"), ("boolean",))
            table.enter(record["name"], record["low"], record["high"])
        elif record.keys() & {"low", "high"}:
            raise ModelError("a Boolean has no low or high")
        else:
            table.enter(record["name"], 0, 1, is_boolean=True)

    @classmethod
    def draw(cls, dice: Dice) -> None:
        table = dice.model.constraints.table(cls)
        for _ in range(dice.random.randint(1, 2 if dice.tiny else 4)):
            name = f"x{len(table.unknowns) + 1}"
            if dice.chance(0.5):
                table.enter(name, 0, 1, is_boolean=True)
            else:
                low = dice.random.choice((0, 0, 1, -2))
                widest = 2 if dice.tiny else dice.random.choice((dice.span, dice.span, 1000))
                table.enter(name, low, low + dice.random.randint(0, widest))

    def count(self, model: Problem) -> int:
        return len(self.unknowns)

    def machines(self, model: Problem) -> Iterable[int]:
        return ()

    def facts(self, model: Problem, hosts: Sequence[Hashable]) -> Iterable[Hashable]:
        return self.unknowns
