"""Random plants: orders that pass through work centres, with setups, shifts, crews and operators."""

from itertools import permutations
from random import Random

from dueline.instances.entities import Machine
from dueline.instances.generators.draws import positive, sample, source, uniform
from dueline.instances.model import Model
from dueline.instances.stated_modes import any_of

_CENTRES, _MACHINES_A_CENTRE, _OPERATIONS, _FAMILIES = 6, 2, 5, 6
_DURATIONS, _SETUPS, _WEIGHTS = (10, 60), (10, 60), (1, 5)
_MINUTES_BETWEEN_ORDERS = 22
_ALLOWANCE = (100, 130)  # from an order's release to its due date, in per cent of its work
_DAY, _SHIFTS = 1440, ((0, 480), (480, 960))
# The twelve machines could keep more than this busy, so people are scarce.
_CREW, _MOST_HANDS, _OPERATORS_A_SHIFT = 7, 2, 8


def plant(
    orders: int,
    *,
    setups: bool = True,
    shifts: bool = True,
    crews: bool = False,
    operators: bool = False,
    pauses: bool = True,
    seed: int = 0,
) -> Model:
    """A plant of six work centres with two machines each, minimising the orders' weighted tardiness.

    The size counts orders. Each has a release, a due date, a weight, one of six families, and five
    operations of 10 to 60 minutes at different centres. Orders arrive faster than the plant can finish them.

    With `setups`, a change of family takes 10 to 60 minutes. With `shifts`, the plant works two shifts of
    eight hours a day, and an operation `pauses` overnight or else must fit into a day. With `crews`, an
    operation takes up to two of a crew of seven. With `operators`, it needs one of eight people a shift, each
    of whom knows two centres and works one shift. One seed gives the same orders whatever the switches.
    """
    orders, random = positive(orders, "size"), source(seed)
    model = Model(f"plant-{orders}-{seed}")
    centres = [
        [model.add_machine(f"centre {centre + 1}{'ab'[unit]}") for unit in range(_MACHINES_A_CENTRE)]
        for centre in range(_CENTRES)
    ]
    # Each part has a stream of its own, so that a switch changes nothing else.
    for_setups, for_crew, for_skills = (source(uniform(random, 0, 2**31)) for _ in range(3))
    if setups:
        _add_setups(model, centres, for_setups)
    if shifts:
        model.add_shifts(list(model.machines), _SHIFTS, every=_DAY)
    crew = model.add_resource("crew", _CREW) if crews else None
    skilled = _add_operators(model, shifts, for_skills) if operators else None
    for order in range(orders):
        route = sample(random, _CENTRES, _OPERATIONS)
        durations = [uniform(random, *_DURATIONS) for _ in route]
        release = uniform(random, 0, _MINUTES_BETWEEN_ORDERS * orders)
        due = release + sum(durations) * uniform(random, *_ALLOWANCE) // 100
        job = model.add_job(f"order {order + 1}", release=release, due=due, weight=uniform(random, *_WEIGHTS))
        family = _family(uniform(random, 0, _FAMILIES - 1))
        steps = [
            model.add_task(
                f"{job.name}.{step + 1}",
                duration,
                machines=centres[centre],
                job=job,
                family=family,
                pauses=shifts and pauses,
                demands={crew: hands} if crew and (hands := uniform(for_crew, 0, _MOST_HANDS)) else None,
                needs=[any_of(skilled[centre])] if skilled else (),
            )
            for step, (centre, duration) in enumerate(zip(route, durations, strict=True))
        ]
        model.add_chain(steps)
    model.minimize("tardiness")
    return model


def _family(index: int) -> str:
    return f"family {index + 1}"


def _add_setups(model: Model, centres: list[list[Machine]], random: Random) -> None:
    for machines in centres:
        for before, after in permutations(range(_FAMILIES), 2):
            time = uniform(random, *_SETUPS)
            for machine in machines:
                model.add_setup(machine, _family(before), _family(after), time)


def _add_operators(model: Model, shifts: bool, random: Random) -> list[list[Machine]]:
    """Those who know each centre. Every shift has two or more for each."""
    skilled: list[list[Machine]] = [[] for _ in range(_CENTRES)]
    for team, hours in enumerate(_SHIFTS if shifts else _SHIFTS[:1]):
        ring = sample(random, _CENTRES, _CENTRES)
        for member in range(_OPERATORS_A_SHIFT):
            person = model.add_machine(f"operator {team * _OPERATORS_A_SHIFT + member + 1}")
            if shifts:
                model.add_shifts(person, [hours], every=_DAY)
            first, reach = member % _CENTRES, 1 if member < _CENTRES else _CENTRES // 2
            for place in (first, first + reach):
                skilled[ring[place % _CENTRES]].append(person)
    return skilled
