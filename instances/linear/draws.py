"""Random linear constraints and sums, for random models."""

from dueline.instances.constraint import Dice
from dueline.instances.constraints.user_variables import UserVariables
from dueline.instances.linear.constraint import LinearConstraint
from dueline.instances.linear.quantities import Aspect, OfTask, Products, Quantity, Unknown

_SIGNS = ("<=", "<=", "<=", ">=", ">=", ">=", "==", "!=", "<", ">")
_TIMES = (Aspect.START, Aspect.END)
_LARGEST_FOR_STEEP_SUMS = 1000  # a time; a few factors on larger ones could pass the limit


def random_constraint(dice: Dice) -> LinearConstraint:
    """Its limit is near what the sum might be, so that it neither always holds nor never."""
    products = random_products(dice)
    limit = sum(factor * _plausible(dice, quantity) for quantity, factor in products)
    conditions = ((_boolean(dice), dice.chance(0.6)) for _ in range(dice.random.choice((0, 0, 1, 1, 2))))
    return LinearConstraint(products, dice.random.choice(_SIGNS), limit, tuple(conditions))


def random_products(dice: Dice) -> Products:
    """Choices and variables; mostly with a time, a length, some differences or any mix of times."""
    random, model = dice.random, dice.model
    shapes = ["none", "none", "time", "length", "difference", "difference"]
    if max(map(abs, (*model.releases, *model.durations))) <= _LARGEST_FOR_STEEP_SUMS:
        shapes += ["differences", "mix"]
    shape, terms = random.choice(shapes), list[tuple[Quantity, int]]()
    if shape.startswith("difference"):
        for _ in range(1 if shape == "difference" else 2):
            factor = random.choice((1, 1, 2))
            terms += (_of_a_task(dice, *_TIMES), factor), (_of_a_task(dice, *_TIMES), -factor)
    elif shape != "none":
        aspects = {"time": _TIMES, "length": (Aspect.LENGTH,), "mix": (*_TIMES, Aspect.LENGTH)}[shape]
        count = random.randint(2, 3) if shape == "mix" else 1
        terms += ((_of_a_task(dice, *aspects), _factor(dice)) for _ in range(count))
    unknowns = model.constraints.table(UserVariables).unknowns
    for _ in range(random.randint(0, 2) if terms else random.randint(1, 4)):
        terms.append(
            (random.choice(unknowns) if unknowns and dice.chance(0.6) else _boolean(dice), _factor(dice))
        )
    factors: dict[Quantity, int] = {}
    for quantity, factor in terms:
        factors[quantity] = factors.get(quantity, 0) + factor
    return tuple(pair for pair in factors.items() if pair[1])


def _factor(dice: Dice) -> int:
    return dice.random.choice((1, 1, 1, 2, 3)) * dice.random.choice((1, -1))


def _of_a_task(dice: Dice, *aspects: Aspect) -> OfTask:
    return OfTask(dice.random.choice(aspects), dice.random.randrange(dice.model.size))


def _boolean(dice: Dice) -> Quantity:
    random, model = dice.random, dice.model
    own = [unknown for unknown in model.constraints.table(UserVariables).unknowns if unknown.is_boolean]
    if own and dice.chance(0.5):
        return random.choice(own)
    task = random.choice([*model.optional, *model.multi_mode, random.randrange(model.size)])
    machine = random.randrange(len(model.machines)) if model.machines and dice.chance(0.6) else None
    return OfTask(
        Aspect.RUNS, task, machine, random.choice(model.modes_of(task)).name if dice.chance(0.4) else None
    )


def _plausible(dice: Dice, quantity: Quantity) -> int:
    if isinstance(quantity, Unknown):
        return dice.random.randint(quantity.low, quantity.high)
    if quantity.aspect is Aspect.RUNS:
        return dice.random.randint(0, 1)
    length = dice.model.durations[quantity.task]
    if quantity.aspect is Aspect.LENGTH:
        return length + dice.length(0, dice.longest) * dice.chance(0.4)
    wait = dice.length(0, dice.span * (1 if dice.tiny else dice.random.choice((1, 2, 8))))
    return dice.model.releases[quantity.task] + wait + length * (quantity.aspect is Aspect.END)
