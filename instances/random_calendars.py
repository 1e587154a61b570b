"""Gives a random model calendars for people, crews and tasks, and what builds on those."""

from dueline.instances.capacity_changes import CapacityChange
from dueline.instances.constraint import Dice
from dueline.instances.constraints.breaks import Breaks, drawn_breaks
from dueline.instances.constraints.resources import Resources
from dueline.instances.constraints.setups import Setups
from dueline.instances.constraints.working_setups import WorkingSetups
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


def draw_capacities(dice: Dice, model: Model) -> None:
    random, period = dice.random, model.constraints.table(Breaks).drawn_period(dice)
    table = _with_a_resource(dice, model)
    for resource in random.sample(table.resources, random.randint(1, len(table.resources))):
        for times in drawn_breaks(dice, period) + drawn_breaks(dice, period)[: random.randint(0, 1)]:
            capacity = max(0, resource.capacity + random.choice((-3, -1, -1, 1, 2)))
            table.changes.setdefault(resource.index, []).append(CapacityChange(capacity, times))


def draw_released(dice: Dice, model: Model) -> None:
    """Nothing, unless some task may pause."""
    if model.pausing and model.constraints.table(Breaks):
        table = _with_a_resource(dice, model)
        table.released.update(resource.index for resource in table.resources if dice.chance(0.8))


def draw_working_setups(dice: Dice, model: Model) -> None:
    """Nothing, unless some machine has breaks."""
    if model.breaks and not model.setups:
        Setups.draw(dice)
    WorkingSetups.draw(dice)


def _with_a_resource(dice: Dice, model: Model) -> Resources:
    if not model.resources:
        crew = model.add_resource("crew", dice.random.randint(1, 3))
        users = [task for task in range(model.size) if dice.chance(0.7)]
        model.demands[crew.index].update((task, dice.random.randint(1, crew.capacity)) for task in users)
    return model.constraints.table(Resources)
