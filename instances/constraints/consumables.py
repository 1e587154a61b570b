"""Materials: tasks use them up as they start, and never more than has been delivered."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, Self

import attrs

from dueline.instances.amounts import (
    Amounts,
    amounts_by_task,
    amounts_in,
    most_amounts,
    refuse_large_amounts,
    restricted_amounts,
    use_of,
)
from dueline.instances.constraint import Dice, Place, Problem, Reach, Retime, TabularConstraint
from dueline.instances.entities import Consumable, TaskTable
from dueline.instances.features import Feature
from dueline.instances.json_values import fields, typed
from dueline.instances.names import Named
from dueline.instances.timing import Timing, levels, running
from dueline.instances.values import integer, items_of


@attrs.frozen
class Consumables(TabularConstraint):
    """Tasks state what they use as they are added."""

    stocks: Named[Consumable] = attrs.field(factory=lambda: Named("consumable"))
    uses: Amounts = attrs.field(factory=list)

    noun = Feature.CONSUMABLES
    section = "consumables"
    sees_jobs = False
    precedes_tasks = True
    monotone = True

    def __bool__(self) -> bool:
        return bool(self.uses)

    def enter(self, name: str, deliveries: Mapping[int, int]) -> Consumable:
        name = self.stocks.new_name(name)
        dated = sorted(
            (integer(time, f"a delivery time of {name!r}"), integer(amount, f"a delivery of {name!r}", 0))
            for time, amount in items_of(deliveries, f"the deliveries of {name!r}")
        )
        self.stocks.append(Consumable(name, len(self.stocks), tuple(dated)))
        self.uses.append({})
        return self.stocks[-1]

    def levels(self, model: TaskTable, timing: Timing, stock: int) -> list[tuple[int, int]]:
        """What is left of the consumable at this index, as (time, level from then on) steps."""
        changes = Counter(dict(self.stocks[stock].deliveries))
        uses = amounts_in(model, timing, self.uses[stock], use_of(stock))
        for task in running(timing, uses):
            changes[timing.starts[task]] -= uses[task]
        return levels(changes)

    def violations(self, model: Problem, timing: Timing) -> Iterator[str]:
        for stock in self.stocks:
            for time, level in self.levels(model, timing, stock.index):
                if level < 0:
                    yield f"{stock.name} is short by {-level} at {model.time_scale.show_any_time(time)}"

    def reach(self, model: Problem) -> Reach:
        return Reach(date=max((time for stock in self.stocks for time, _ in stock.deliveries), default=None))

    def refuse_overflow(self, model: Problem) -> None:
        refuse_large_amounts(model, self.stocks, self.uses, use_of)

    def restricted(self, place: Place) -> Self:
        return type(self)(self.stocks.copy(), restricted_amounts(self.uses, place))

    def words(self, model: Problem) -> Iterator[str]:
        for stock, uses in zip(self.stocks, self.uses, strict=True):
            if most_amounts(model, uses, use_of(stock.index)):
                yield f"the deliveries of {stock.name}"

    def entries(self, model: Problem) -> Iterator[Any]:
        for stock in self.stocks:
            yield {"name": stock.name, "deliveries": [{"time": t, "amount": n} for t, n in stock.deliveries]}

    def task_entries(self, model: Problem) -> Iterable[tuple[int, str, Any]]:
        return ((task, "consumes", own) for task, own in amounts_by_task(self.stocks, self.uses).items())

    @classmethod
    def load(cls, model: Problem, entry: Any) -> None:
        record = fields(entry, ("name", "deliveries"))
        deliveries: Counter[int] = Counter()
        for item in typed(record["deliveries"], list, "deliveries"):
            delivery = fields(item, ("time", "amount"))
            time = integer(delivery["time"], "the time of a delivery")
            deliveries[time] += integer(delivery["amount"], "a delivery", 0)
        model.constraints.table(cls).enter(record["name"], deliveries)

    @classmethod
    def draw(cls, dice: Dice) -> None:
        share = dice.random.randint(dice.size // 2 + 1, dice.size + 1)
        dates = [dice.origin + dice.length(3 * n - 1, 3 * n + 1) for n in range(3)]
        dice.model.constraints.table(cls).enter("C", dict.fromkeys(dates, share))

    def features(self, model: Problem) -> Iterable[str]:
        return [self.noun] if any(self.uses) else []

    def count(self, model: Problem) -> int:
        return 3 * sum(map(len, self.uses))

    def machines(self, model: Problem) -> Iterable[int]:
        return ()

    def retimed(self, length: Retime, date: Retime) -> Self:
        stocks = self.stocks.copy()
        stocks[:] = (attrs.evolve(s, deliveries=tuple((date(t), n) for t, n in s.deliveries)) for s in stocks)
        return type(self)(stocks, [dict(uses) for uses in self.uses])

    def facts(self, model: Problem, hosts: Sequence[Hashable]) -> Iterator[Hashable]:
        for stock, uses in zip(self.stocks, self.uses, strict=True):
            yield stock.index, tuple(pair for pair in stock.deliveries if pair[1]), frozenset(uses.items())
