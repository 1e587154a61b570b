"""Small random models that mix every feature, for testing one solver against another."""

from collections.abc import Callable, Collection
from random import Random

from dueline.instances.constraint import Dice
from dueline.instances.constraints.batches import Batches
from dueline.instances.constraints.blocking import Blocking
from dueline.instances.constraints.date_limits import DateLimits
from dueline.instances.constraints.span import Span
from dueline.instances.model import Model
from dueline.instances.random_calendars import (
    draw_calendars,
    draw_capacities,
    draw_released,
    draw_working_setups,
)
from dueline.instances.random_goals import draw_goals
from dueline.instances.random_magnitudes import Magnitudes
from dueline.instances.random_models import KINDS, ModelBuilder
from dueline.instances.random_modes import draw_modes
from dueline.instances.random_relations import draw_relations
from dueline.instances.random_stores import draw_stores
from dueline.instances.random_variables import draw_variables

Draw = Callable[[Dice, Model], None]

PLANT = "plant"
"""What a campaign calls this kind of model."""

DRAWS: dict[str, Draw] = {
    "modes": draw_modes,
    "stores": draw_stores,
    "blocking": lambda dice, model: Blocking.draw(dice),
    "spans": lambda dice, model: Span.draw(dice),
    "date limits": lambda dice, model: DateLimits.draw(dice),
    "batches": lambda dice, model: Batches.draw(dice),
    "relations": draw_relations,
    "goals": draw_goals,
    "calendars": draw_calendars,
    "released crews": draw_released,
    "working setups": draw_working_setups,
    "capacities": draw_capacities,
    "variables": draw_variables,
}
"""What a model may get on top of the traits of its kind, in this order."""

_CHANCES_OF_A_DRAW = (0.05, 0.1, 0.2, 0.35)  # with many at once, few models have a schedule
_HUGE_CHANCE = 0.03


def plant_model(
    seed: int,
    kind: str | None = None,
    *,
    tiny: bool = False,
    magnitudes: Magnitudes | None = None,
    always: Collection[str] = (),
) -> Model:
    """A `random_model` with at least one of the `DRAWS`. It is sure to get those in `always`."""
    random = Random(f"plant {seed}")
    kind = kind or random.choice((*KINDS, *["mixed"] * 5))
    huge = not tiny and magnitudes is None and random.random() < _HUGE_CHANCE
    model = Model(f"plant-{kind}-{'tiny-' if tiny else ''}{seed}")
    dice = ModelBuilder(model, random, kind, tiny, huge, magnitudes)
    dice.build(None)
    chance = random.choice(_CHANCES_OF_A_DRAW)
    sure = always or [random.choice(list(DRAWS))]
    for name, draw in DRAWS.items():
        if name in sure or dice.chance(chance):
            draw(dice, model)
    return model
