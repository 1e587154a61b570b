"""Materials: tasks use them up as they start and produce them as they end, within the limits of a store."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, Self

import attrs

from dueline.instances.amounts import (
    Amounts,
    amounts_by_task,
    amounts_in,
    most_amounts,
    output_of,
    refuse_large_amounts,
    restricted_amounts,
    use_of,
)
from dueline.instances.constraint import Dice, Place, Problem, Reach, Retime, TabularConstraint
from dueline.instances.entities import Consumable, TaskTable
from dueline.instances.features import Feature
from dueline.instances.json_values import fields, given, typed
from dueline.instances.names import Named
from dueline.instances.timing import Timing, levels, running
from dueline.instances.values import integer, items_of, refuse_large_sum


@attrs.frozen
class Consumables(TabularConstraint):
    """Tasks state what they use as they are added, and their modes what they produce.

    In a part of a model, the stocks in `credited` have deliveries that stand for the tasks left out.
    """

    stocks: Named[Consumable] = attrs.field(factory=lambda: Named("consumable"))
    uses: Amounts = attrs.field(factory=list)
    credited: frozenset[int] = attrs.field(default=frozenset(), eq=False)

    noun = Feature.CONSUMABLES
    section = "consumables"
    sees_jobs = False
    precedes_tasks = True
    monotone = True

    def __bool__(self) -> bool:
        return bool(self.uses)

    def enter(self, name: str, deliveries: Mapping[int, int], ceiling: int | None = None) -> Consumable:
        name = self.stocks.new_name(name)
        dated = sorted(
            (integer(time, f"a delivery time of {name!r}"), integer(amount, f"a delivery of {name!r}", 0))
            for time, amount in items_of(deliveries, f"the deliveries of {name!r}")
        )
        ceiling = None if ceiling is None else integer(ceiling, f"the ceiling of {name!r}", 0)
        self.stocks.append(Consumable(name, len(self.stocks), tuple(dated), ceiling))
        self.uses.append({})
        return self.stocks[-1]

    def levels(self, model: TaskTable, timing: Timing, stock: int) -> list[tuple[int, int]]:
        """What is left of the consumable at this index, as (time, level from then on) steps."""
        changes = Counter(dict(self.stocks[stock].deliveries))
        uses = amounts_in(model, timing, self.uses[stock], use_of(stock))
        for task in running(timing, uses):
            changes[timing.starts[task]] -= uses[task]
        made = amounts_in(model, timing, {}, output_of(stock))
        for task in running(timing, made):
            changes[timing.ends[task]] += made[task]
        return levels(changes)

    def outputs(self, model: TaskTable, stock: int) -> dict[int, int]:
        """By task, the most that it can produce of the consumable at this index."""
        return most_amounts(model, {}, output_of(stock))

    def is_store(self, model: TaskTable, stock: int) -> bool:
        """Whether there is more to it than waiting for deliveries."""
        return self.stocks[stock].ceiling is not None or bool(self.outputs(model, stock))

    def violations(self, model: Problem, timing: Timing) -> Iterator[str]:
        for stock in self.stocks:
            for time, level in self.levels(model, timing, stock.index):
                if level < 0:
                    yield f"{stock.name} is short by {-level} at {model.time_scale.show_any_time(time)}"
                elif stock.ceiling is not None and level > stock.ceiling:
                    when = model.time_scale.show_any_time(time)
                    yield f"{stock.name} stands at {level} at {when}, above its ceiling of {stock.ceiling}"

    def reach(self, model: Problem) -> Reach:
        return Reach(date=max((time for stock in self.stocks for time, _ in stock.deliveries), default=None))

    def refuse_overflow(self, model: Problem) -> None:
        refuse_large_amounts(model, self.stocks, self.uses, use_of)
        for stock in self.stocks:
            if self.is_store(model, stock.index):
                inflow = (*self.outputs(model, stock.index).values(), *dict(stock.deliveries).values())
                refuse_large_sum(sum(inflow), f"the amounts that come to {stock.name!r}")

    def restricted(self, place: Place) -> Self:
        return type(self)(self.stocks.copy(), restricted_amounts(self.uses, place), self.credited)

    def in_part(self, model: Problem, place: Place) -> Self:
        """Tasks left out still do all the good that they can, or any user of a product would be a conflict.

        What they produce is delivered as early as they could end. The ceiling makes room for that, and for
        what they would have used.
        """
        part, credited = self.restricted(place), set(self.credited)
        for stock, uses in zip(self.stocks, self.uses, strict=True):
            made = {task: n for task, n in self.outputs(model, stock.index).items() if task not in place}
            deliveries, ceiling = Counter(dict(stock.deliveries)), stock.ceiling
            for task, amount in made.items():
                deliveries[model.releases[task] + model.durations[task]] += amount
                credited.add(stock.index)
            if ceiling is not None:
                used = most_amounts(model, uses, use_of(stock.index))
                ceiling += sum(made.values()) + sum(n for task, n in used.items() if task not in place)
            dated = tuple(sorted(deliveries.items()))
            part.stocks[stock.index] = attrs.evolve(stock, deliveries=dated, ceiling=ceiling)
        return attrs.evolve(part, credited=frozenset(credited))

    def words(self, model: Problem) -> Iterator[str]:
        for stock, uses in zip(self.stocks, self.uses, strict=True):
            is_made = bool(self.outputs(model, stock.index))
            if most_amounts(model, uses, use_of(stock.index)):
                source = "supply" if is_made or stock.index in self.credited else "deliveries"
                yield f"the {source} of {stock.name}"
            if stock.ceiling is not None and (
                is_made or sum(dict(stock.deliveries).values()) > stock.ceiling
            ):
                yield f"the ceiling of {stock.name}"

    def entries(self, model: Problem) -> Iterator[Any]:
        for stock in self.stocks:
            deliveries = [{"time": time, "amount": amount} for time, amount in stock.deliveries]
            yield given(name=stock.name, deliveries=deliveries, ceiling=stock.ceiling)

    def task_entries(self, model: Problem) -> Iterable[tuple[int, str, Any]]:
        return ((task, "consumes", own) for task, own in amounts_by_task(self.stocks, self.uses).items())

    @classmethod
    def load(cls, model: Problem, entry: Any) -> None:
        record = fields(entry, ("name",), ("deliveries", "ceiling"))
        deliveries: Counter[int] = Counter()
        for item in typed(record.get("deliveries", []), list, "deliveries"):
            delivery = fields(item, ("time", "amount"))
            time = integer(delivery["time"], "the time of a delivery")
            deliveries[time] += integer(delivery["amount"], "a delivery", 0)
        model.constraints.table(cls).enter(record["name"], deliveries, record.get("ceiling"))

    @classmethod
    def draw(cls, dice: Dice) -> None:
        share = dice.random.randint(dice.size // 2 + 1, dice.size + 1)
        dates = [dice.origin + dice.length(3 * n - 1, 3 * n + 1) for n in range(3)]
        dice.model.constraints.table(cls).enter("C", dict.fromkeys(dates, share))

    def features(self, model: Problem) -> Iterable[str]:
        if any(self.is_store(model, stock.index) for stock in self.stocks):
            return [self.noun, Feature.STORES]
        return [self.noun] if any(self.uses) else []

    def count(self, model: Problem) -> int:
        return 3 * sum(map(len, self.uses))

    def machines(self, model: Problem) -> Iterable[int]:
        return ()

    def retimed(self, length: Retime, date: Retime) -> Self:
        stocks = self.stocks.copy()
        stocks[:] = (attrs.evolve(s, deliveries=tuple((date(t), n) for t, n in s.deliveries)) for s in stocks)
        return type(self)(stocks, [dict(uses) for uses in self.uses], self.credited)

    def facts(self, model: Problem, hosts: Sequence[Hashable]) -> Iterator[Hashable]:
        for stock, uses in zip(self.stocks, self.uses, strict=True):
            deliveries = tuple(pair for pair in stock.deliveries if pair[1])
            yield stock.index, deliveries, stock.ceiling, frozenset(uses.items())
