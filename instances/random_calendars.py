"""Gives calendars to the people, crews and tasks of a random model."""

from dueline.instances.constraint import Dice
from dueline.instances.constraints.breaks import Breaks, drawn_breaks
from dueline.instances.model import Model
from dueline.instances.owners import EVERY_TASK, MACHINE, RESOURCE, TASK


def draw_calendars(dice: Dice, model: Model) -> None:
    """Things share a few calendars, as in a plant."""
    table = model.constraints.table(Breaks)
    period = table.drawn_period(dice)
    calendars = [drawn_breaks(dice, period) for _ in range(3)]
    chances = {
        MACHINE: (len(model.machines), dice.random.choice((0.2, 0.7))),
        RESOURCE: (len(model.resources), 0.6),
        TASK: (model.size, dice.random.choice((0, 0.3))),
        EVERY_TASK[0]: (1, 0.15),
    }
    for kind, (count, chance) in chances.items():
        for index in range(count):
            if dice.chance(chance) and not table.of((kind, index)):
                table.enter([(kind, index)], dice.random.choice(calendars))
    model.pausing.update(task for task in range(model.size) if dice.chance(0.4))
