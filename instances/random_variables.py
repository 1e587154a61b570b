"""Gives a random model variables, linear constraints and linear objectives."""

from dueline.instances.constraint import Dice
from dueline.instances.constraints.side_constraints import SideConstraints
from dueline.instances.linear.draws import random_products
from dueline.instances.linear.quantities import Aspect, OfTask
from dueline.instances.model import Model
from dueline.instances.objectives import WeightedSum
from dueline.instances.objectives.linear_cost import LinearCost


def draw_variables(dice: Dice, model: Model) -> None:
    """A linear cost is a level of its own, or is added to one. It always has a least value."""
    SideConstraints.draw(dice)
    if dice.chance(0.4):
        return
    products = random_products(dice)
    for part, factor in products:
        if isinstance(part, OfTask) and part.aspect is not Aspect.RUNS and factor < 0:
            _limit(dice, model, part.task)
    cost = WeightedSum(((LinearCost.of(model, products, dice.random.choice((0, 0, -5))), 1),))
    first, *others = model.objectives
    mixed = {first: dice.random.randint(1, 2), cost: dice.random.randint(1, 3)}
    model.minimize(*dice.random.choice(([cost], [cost, first], [first, cost], [mixed, *others])))


def _limit(dice: Dice, model: Model, task: int) -> None:
    """By a deadline, by a constraint, or by one with a condition, which the horizon cannot rely on."""
    latest = model.releases[task] + model.durations[task] + dice.length(dice.span, 4 * dice.span)
    if dice.chance(0.3):
        own = model.tasks[task]
        model.add(model.end(own) <= latest, only_if=model.runs(own) if dice.chance(0.5) else None)
    elif model.deadlines[task] is None:
        model.deadlines[task] = latest
