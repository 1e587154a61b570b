"""Metamorphic checks: changes to a model whose effect on the optimum is known without solving it."""

from collections.abc import Callable, Iterator
from itertools import permutations
from random import Random
from typing import Any

import attrs

from dueline.instances.derive import copy_of, restricted_to
from dueline.instances.entities import Break, Link, Objective
from dueline.instances.errors import ModelError, UnsupportedError
from dueline.instances.features import Feature, features_of
from dueline.instances.model import Model
from dueline.instances.objectives import counted_items, task_due_dates
from dueline.solving import solve
from dueline.validation.verdicts import is_proved

_COUNTS = (Objective.LATE_TASKS, Objective.SKIPPED_TASKS)
_ONE_WAY = {Feature.DEADLINES, Feature.PINS, Feature.BREAKS, Feature.CONSUMABLES, Feature.OPTIONAL_TASKS}


@attrs.frozen
class Variant:
    """A changed model. Its optimum is `expected(objective, value)` where the original's is `value`."""

    name: str
    model: Model
    expected: Callable[[Objective, int], int] = lambda objective, value: value


def check_invariance(
    model: Model, time_limit: float | None = None, *, seed: int = 0, **settings: Any
) -> list[str]:
    """The ways in which shifting, scaling, mirroring or renaming the model upsets its optimum, in words.

    Each is tried where it applies, with `time_limit` seconds; `settings` go to `solve`. A run that ends
    without a proof says nothing. A model with custom rules is refused, since they would not change with it.
    """
    if model.propagators:
        raise ModelError("a model with custom rules cannot be shifted, scaled, mirrored or renamed")
    original = solve(model, time_limit, seed=seed, **settings)
    faults = []
    for variant in variants(model, seed) if is_proved(original) else ():
        try:
            result = solve(variant.model, time_limit, seed=seed, **settings)
        except (ModelError, UnsupportedError):
            continue  # the change took it beyond the range of times, or out of the algorithm's class
        expected = tuple(map(variant.expected, model.objectives, original.objectives))
        if is_proved(result) and result.objectives != expected:
            found, wanted = (list(values) or "no schedule" for values in (result.objectives, expected))
            faults.append(f"{model.name}, {variant.name}, gives {found} instead of {wanted}")
    return faults


def variants(model: Model, seed: int) -> Iterator[Variant]:
    """The changes that apply to the model."""
    random, features = Random(seed), features_of(model)
    yield _renamed(model, random)
    # Skipping everything costs 0 whenever it happens.
    if not model.optional:
        from_zero = any(before is None for table in model.setups.values() for before, _ in table)
        yield _shifted(model, random.choice((1, 1000, 2**40)) * (1 if from_zero else random.choice((1, -1))))
    # In finer time a task can straddle a break that it used to touch, and so end where it could not.
    if not (model.pausing and features & {Feature.TIME_LINKS, Feature.NO_IDLE}):
        yield _scaled(model, random.choice((2, 7, 1000)))
    if _has_mirror_image(model, features):
        yield _mirrored(model)


def _renamed(model: Model, random: Random) -> Variant:
    renamed = restricted_to(model, random.sample(range(model.size), model.size))
    renamed.names = [f"task {number}" for number in random.sample(range(model.size), model.size)]
    random.shuffle(renamed.precedences)
    return Variant("renamed and reordered", renamed)


def _shifted(model: Model, delay: int) -> Variant:
    def expected(objective: Objective, value: int) -> int:
        if objective is Objective.COMPLETION:
            return value + delay * sum(item.weight for item in counted_items(model, objective))
        return value + delay if objective is Objective.MAKESPAN and model.size else value

    return Variant(f"shifted by {delay}", _retimed(model, 1, delay), expected)


def _scaled(model: Model, factor: int) -> Variant:
    def expected(objective: Objective, value: int) -> int:
        return value if objective in _COUNTS else value * factor

    return Variant(f"scaled by {factor}", _retimed(model, factor, 0), expected)


def _retimed(model: Model, factor: int, delay: int) -> Model:
    """Each length times `factor`, and each date times `factor` plus `delay`."""

    def length(value: Any) -> Any:
        return None if value is None else value * factor

    def date(value: Any) -> Any:
        return None if value is None else value * factor + delay

    new = copy_of(model)
    new.durations = list(map(length, model.durations))
    new.releases, new.dues, new.deadlines = (
        list(map(date, c)) for c in (new.releases, new.dues, new.deadlines)
    )
    new.alternatives = {
        task: tuple((m, length(p)) for m, p in modes) for task, modes in new.alternatives.items()
    }
    new.pins = {task: date(start) for task, start in model.pins.items()}
    new.jobs = [
        attrs.evolve(j, release=date(j.release), due=date(j.due), deadline=date(j.deadline)) for j in new.jobs
    ]
    new.consumables = [
        attrs.evolve(stock, deliveries=tuple((date(time), amount) for time, amount in stock.deliveries))
        for stock in model.consumables
    ]
    new.precedences = [attrs.evolve(a, lag=length(a.lag), max_lag=length(a.max_lag)) for a in new.precedences]
    for machine, breaks in model.breaks.items():
        new.breaks[machine] = [Break(date(b.start), date(b.end), length(b.every)) for b in breaks]
    for table in new.setups.values():
        table.update(
            {key: time and (date if key[0] is None else length)(time) for key, time in table.items()}
        )
    return new


def _has_mirror_image(model: Model, features: frozenset[Feature]) -> bool:
    objective, *others = model.objectives
    return (
        objective.is_maximum
        and not others
        and not features & _ONE_WAY
        and None not in task_due_dates(model, objective)
        and not any(key[0] is None and time for table in model.setups.values() for key, time in table.items())
    )


def _mirrored(model: Model) -> Variant:
    """Time runs backwards: releases and due dates trade places, and the largest lateness stays."""
    new = copy_of(model)
    new.minimize(Objective.MAX_LATENESS)
    new.releases = [-(due or 0) for due in task_due_dates(model, model.objectives[0])]
    new.dues = [-release for release in model.releases]
    new.jobs = [attrs.evolve(job, release=None, due=None) for job in model.jobs]
    opposite = {Link.START_START: Link.END_END, Link.END_END: Link.START_START}
    new.precedences = [
        attrs.evolve(arc, before=arc.after, after=arc.before, link=opposite.get(arc.link, arc.link))
        for arc in model.precedences
    ]
    for machine in model.setups:
        hosted = [task for task in range(model.size) if machine in dict(model.modes(task))]
        new.setups[machine] = {(b, a): model.setup_time(machine, a, b) for a, b in permutations(hosted, 2)}
    return Variant("mirrored", new)
