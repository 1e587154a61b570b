"""Gives a random model weighted sums of any terms, and what those terms look at."""

import attrs

from dueline.instances.constraint import Dice
from dueline.instances.constraints.setups import Setups
from dueline.instances.model import Model
from dueline.instances.objectives import FIRST_OBJECTIVES, Objective


def draw_goals(dice: Dice, model: Model) -> None:
    random = dice.random
    known = [goal for goal in Objective if model.has_due_dates or not goal.needs_due_dates]
    newer = [goal for goal in known if goal not in FIRST_OBJECTIVES]
    chosen = [random.choice(newer), *random.sample(known, random.choice((0, 1, 1, 2)))]
    if Objective.EARLINESS in chosen:
        chosen += [Objective.TARDINESS] * dice.chance(0.7)
        _draw_earliness_weights(dice, model)
    if Objective.SETUP_TIME in chosen and model.machines and not model.setups:
        Setups.draw(dice)
    if Objective.FLOW_TIME in chosen and dice.chance(0.2):
        model.replan({}, dice.origin + dice.length(0, 2))
    levels: list[Objective | dict[Objective, int]] = [{goal: random.choice((1, 1, 2, 3)) for goal in chosen}]
    if dice.chance(0.25):
        levels.insert(random.randint(0, 1), random.choice(known))
    model.minimize(*levels)


def _draw_earliness_weights(dice: Dice, model: Model) -> None:
    for task in range(model.size):
        if dice.chance(0.5):
            model.earliness_weights[task] = dice.random.randint(0, 4)
    model.jobs[:] = [
        attrs.evolve(job, earliness_weight=dice.random.choice((None, 0, 3))) for job in model.jobs
    ]
