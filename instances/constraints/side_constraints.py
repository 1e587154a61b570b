"""Linear constraints over the user's variables, and over the times and choices of tasks."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any, Self

import attrs

from dueline.instances.constraint import Dice, Place, Problem, Reach, TabularConstraint
from dueline.instances.constraints.user_variables import UserVariables
from dueline.instances.features import Feature
from dueline.instances.linear.constraint import LinearConstraint
from dueline.instances.linear.draws import random_constraint
from dueline.instances.linear.quantities import Aspect, OfTask, Unknown, growth_of, of_tasks
from dueline.instances.linear.reach import Cuts
from dueline.instances.linear.stated import refuse_large
from dueline.instances.objectives.term import Growth
from dueline.instances.phrases import MOST_NAMES, listed
from dueline.instances.timing import Timing


@attrs.frozen
class SideConstraints(TabularConstraint):
    """Among fewer tasks, those constraints are left that name no other."""

    rows: list[LinearConstraint] = attrs.field(factory=list)

    noun = Feature.LINEAR
    section = "linear"
    sees_jobs = False
    monotone = True

    def __bool__(self) -> bool:
        return bool(self.rows)

    def enter(self, model: Problem, row: LinearConstraint) -> None:
        refuse_large(model, row.products, row.limit, "this constraint")
        self.rows.append(row)

    def violations(self, model: Problem, timing: Timing) -> Iterable[str]:
        return filter(None, (row.violation(model, timing) for row in self.rows))

    def reach(self, model: Problem) -> Reach:
        cuts = Cuts(model, self.rows)
        for row in self.rows:
            for products, most in row.sides():
                cuts.keep_at_most(products, most)
        return cuts.reach

    def growths(self) -> Iterator[Growth]:
        for row in self.rows:
            fixed, per_unit = growth_of(row.products)
            yield Growth(fixed + abs(row.limit), per_unit)

    def slopes(self) -> Iterator[Fraction]:
        """For each sum that adds more of times than it subtracts, by what factor it can multiply a time."""
        for row in self.rows:
            for products, _ in row.sides():
                timed = [
                    f for part, f in products if isinstance(part, OfTask) and part.aspect is not Aspect.RUNS
                ]
                added, subtracted = sum(f for f in timed if f > 0), -sum(f for f in timed if f < 0)
                if added > subtracted > 0:
                    yield Fraction(added, subtracted)

    def restricted(self, place: Place) -> Self:
        if isinstance(place, range):
            return type(self)(list(self.rows))
        return type(self)([kept for row in self.rows if (kept := row.restricted(place))])

    def words(self, model: Problem) -> Iterator[str]:
        """Where they may push tasks any distance, the search has stopped at the limit of its arithmetic."""
        if len(self.rows) > MOST_NAMES:
            yield f"{len(self.rows):,} linear constraints"
        else:
            yield self._quoted(model)
        if self.reach(model).is_open:
            yield "the limit on the size of times"

    def _quoted(self, model: Problem) -> str:
        integers = dict.fromkeys(
            f"{part.name} from {part.low} to {part.high}"
            for row in self.rows
            for part, _ in row.products
            if isinstance(part, Unknown) and not part.is_boolean
        )
        quotes = listed([row.text(model) for row in self.rows])
        ranges = f", with {listed(list(integers))}" if integers else ""
        return f"the constraint{'s' * (len(self.rows) > 1)} {quotes}{ranges}"

    def entries(self, model: Problem) -> Iterable[Any]:
        return (row.entry(model) for row in self.rows)

    @classmethod
    def load(cls, model: Problem, entry: Any) -> None:
        model.constraints.table(cls).enter(model, LinearConstraint.loaded(model, entry))

    @classmethod
    def draw(cls, dice: Dice) -> None:
        if dice.chance(0.7) and not dice.model.constraints.table(UserVariables):
            UserVariables.draw(dice)
        for _ in range(dice.random.randint(1, 2 if dice.tiny else 4)):
            dice.model.constraints.table(cls).enter(dice.model, random_constraint(dice))

    def count(self, model: Problem) -> int:
        return sum(5 + 2 * len(row.parts) for row in self.rows)

    def machines(self, model: Problem) -> Iterable[int]:
        return {part.machine for row in self.rows for part in of_tasks(row.parts) if part.machine is not None}

    def facts(self, model: Problem, hosts: Sequence[Hashable]) -> Iterable[Hashable]:
        return self.rows
