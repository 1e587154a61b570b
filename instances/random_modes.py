"""Gives the tasks of a random model modes, needs and lengths that vary."""

from dueline.instances.constraint import Dice
from dueline.instances.entities import NO_MACHINE, Mode, Need
from dueline.instances.model import Model

_TRAITS = ("named modes", "needs", "ranges", "idling")


def draw_modes(dice: Dice, model: Model) -> None:
    """Each task keeps a mode on each of its machines, so the model's setups and pins stay in order."""
    traits = {trait for trait in _TRAITS if dice.chance(0.45)}
    people = []
    if "needs" in traits:
        people = [
            model.add_machine(f"P{n + 1}").index for n in range(dice.random.randint(1, 2 if dice.tiny else 4))
        ]
    for task in range(model.size):
        modes = list(model.modes_of(task))
        if "named modes" in traits and dice.chance(0.6):
            modes += [_another(dice, model) for _ in range(dice.random.randint(0, 1 if dice.tiny else 2))]
            modes = [_named(dice, model, mode, number) for number, mode in enumerate(modes, 1)]
        idles = "idling" in traits and dice.chance(0.4)
        needs = _needs(dice, model, modes, people)
        for at, mode in enumerate(modes):
            if mode.name is not None:  # modes without names may differ only in their machine and duration
                idles, needs = idles and dice.chance(0.7), _needs(dice, model, [mode], people)
            leeway = dice.random.choice((0, None, dice.length(1, 3))) if "ranges" in traits else 0
            modes[at] = mode._replace(leeway=leeway, idles=idles, needs=needs)
        model.set_modes(task, tuple(modes))


def _another(dice: Dice, model: Model) -> Mode:
    machine = dice.random.choice([NO_MACHINE, *range(len(model.machines))])
    return Mode(machine, 0 if dice.chance(0.1) else dice.length(1, dice.longest))


def _named(dice: Dice, model: Model, mode: Mode, number: int) -> Mode:
    random = dice.random
    demands = ((r.index, random.randint(0, (r.capacity + 1) // 2)) for r in model.resources)
    consumes = ((stock.index, random.randint(0, 2)) for stock in model.consumables)
    return mode._replace(
        name=str(number),
        demands=tuple(pair for pair in demands if pair[1]),
        consumes=tuple(pair for pair in consumes if pair[1]),
        cost=random.randint(0, 4),
    )


def _needs(dice: Dice, model: Model, modes: list[Mode], people: list[int]) -> tuple[Need, ...]:
    """Now and then for an ordinary machine, and now and then more than can be met."""
    if not people or dice.chance(0.3):
        return ()
    offered = range(len(model.machines)) if dice.chance(0.3) else people
    free = [machine for machine in offered if all(mode.machine != machine for mode in modes)]
    needs: list[Need] = []
    for _ in range(dice.random.choice((1, 1, 2, 3)) if free else 0):
        machines = tuple(dice.random.sample(free, dice.random.randint(1, len(free))))
        need = Need(machines, min(len(machines), dice.random.choice((1, 1, 2))))
        wanted = {machine for other in (*needs, need) for machine in other.machines}
        if sum(other.count for other in (*needs, need)) <= len(wanted) or dice.chance(0.03):
            needs.append(need)
    return tuple(needs)
