"""Gives a random model stores: consumables that tasks produce, or that have a ceiling."""

from dueline.instances.constraint import Dice
from dueline.instances.model import Model


def draw_stores(dice: Dice, model: Model) -> None:
    """Supply about meets demand, so that the limits bind and yet most models have a schedule."""
    random = dice.random
    for number in range(random.choice((1, 1, 2))):
        uses = {task: random.randint(1, 3) for task in range(model.size) if dice.chance(0.45)}
        chances = (0.2 if task in uses else 0.8 for task in range(model.size))
        made = {task: random.randint(1, 3) for task, chance in enumerate(chances) if dice.chance(chance)}
        surplus = sum(made.values()) - sum(uses.values())
        deliveries = {dice.origin: random.randint(0, 2)} if dice.chance(0.5) else {}
        if surplus < 0 or dice.chance(0.2):
            deliveries[dice.origin + dice.length(1, dice.span)] = max(1, -surplus)
        left = max(0, surplus + sum(deliveries.values()))
        ceiling = left + random.randint(0, 3) if dice.chance(0.6) else None
        stock = model.add_consumable(f"S{number + 1}", deliveries, ceiling=ceiling).index
        model.consumption[stock].update(uses)
        for task, amount in made.items():
            _let_produce(dice, model, task, stock, amount)


def _let_produce(dice: Dice, model: Model, task: int, stock: int, amount: int) -> None:
    """Only modes with names may differ in what they produce."""
    modes = []
    for mode in model.modes_of(task):
        own = amount if mode.name is None else amount + dice.random.randint(-1, 1)
        modes.append(mode._replace(produces=(*mode.produces, (stock, own))) if own else mode)
    model.set_modes(task, tuple(modes))
