"""Metamorphic checks: changes to a model whose effect on the optimum is known without solving it."""

from collections.abc import Callable, Iterator
from random import Random
from typing import Any

import attrs

from dueline.instances.constraint import Constraint, Constraints
from dueline.instances.derive import copy_of, restricted_to
from dueline.instances.errors import ModelError, UnsupportedError
from dueline.instances.features import Feature, features_of
from dueline.instances.model import Model
from dueline.instances.objectives import Goal, Objective, task_due_dates
from dueline.instances.objectives.sums import Completion
from dueline.instances.objectives.term import Unit
from dueline.solving import solve
from dueline.validation.verdicts import is_proved


@attrs.frozen
class Variant:
    """A changed model. Its optimum is `expected(objective, value)` where the original's is `value`."""

    name: str
    model: Model
    expected: Callable[[Goal, int], int] = lambda objective, value: value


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
    found: list[Variant | None] = [_renamed(model, random)]
    is_simple = all(isinstance(goal, Objective) for goal in model.objectives)
    # Skipping everything costs 0 whenever it happens, and an initial setup grows with the shift.
    if is_simple and not model.optional and Objective.SETUP_TIME not in model.objectives:
        delay = random.choice((1, 1000, 2**40)) * random.choice((1, -1))
        found.append(_shifted(model, delay) or _shifted(model, -delay))
    # In finer time a task can straddle a break that it used to touch, and so end where it could not.
    # A task that may be of any length from 0 can likewise shrink further and still take time.
    rewards_waiting = not all(goal.is_regular for goal in model.objectives)
    can_shrink = any(m.is_elastic and not m.duration for t in model.detailed for m in model.modes_of(t))
    if (
        is_simple
        and not can_shrink
        and not (model.pausing and (features & {Feature.TIME_LINKS, Feature.NO_IDLE} or rewards_waiting))
    ):
        found.append(_scaled(model, random.choice((2, 7, 1000))))
    if _has_mirror_image(model, features):
        found.append(_mirrored(model))
    return filter(None, found)


def _renamed(model: Model, random: Random) -> Variant:
    renamed = restricted_to(model, random.sample(range(model.size), model.size))
    renamed.names = [f"task {number}" for number in random.sample(range(model.size), model.size)]
    for _, records in renamed.constraints.by_kind():
        random.shuffle(records)
    return Variant("renamed and reordered", renamed)


def _shifted(model: Model, delay: int) -> Variant | None:
    def expected(objective: Goal, value: int) -> int:
        if objective is Objective.COMPLETION:
            return value + delay * sum(item.weight for item in Completion().items(model))
        return value + delay if objective is Objective.MAKESPAN and model.size else value

    shifted = _retimed(model, 1, delay)
    return None if shifted is None else Variant(f"shifted by {delay}", shifted, expected)


def _scaled(model: Model, factor: int) -> Variant | None:
    def expected(objective: Goal, value: int) -> int:
        return value if objective.unit in (Unit.WEIGHT, Unit.NUMBER) else value * factor

    scaled = _retimed(model, factor, 0)
    return None if scaled is None else Variant(f"scaled by {factor}", scaled, expected)


def _changed(model: Model, change: Callable[[Constraint], Constraint | None]) -> Model | None:
    """A copy with each constraint changed; None if one cannot be."""
    records = [change(record) for record in model.constraints]
    if None in records:
        return None
    new = copy_of(model)
    new.constraints = Constraints(model.constraints.kinds)
    for record in filter(None, records):
        new.constraints.add(record)
    return new


def _retimed(model: Model, factor: int, delay: int) -> Model | None:
    """Each length times `factor`, and each date times `factor` plus `delay`."""

    def length(value: Any) -> Any:
        return None if value is None else value * factor

    def date(value: Any) -> Any:
        return None if value is None else value * factor + delay

    new = _changed(model, lambda record: record.retimed(length, date))
    if new is None:
        return None
    for task in range(model.size):
        new.set_modes(
            task,
            tuple(
                m._replace(duration=length(m.duration), leeway=length(m.leeway)) for m in model.modes_of(task)
            ),
        )
    new.releases, new.dues, new.deadlines = (
        list(map(date, c)) for c in (new.releases, new.dues, new.deadlines)
    )
    new.arrivals = {task: date(time) for task, time in new.arrivals.items()}
    new.jobs[:] = [
        attrs.evolve(j, release=date(j.release), due=date(j.due), deadline=date(j.deadline)) for j in new.jobs
    ]
    return new


def _has_mirror_image(model: Model, features: frozenset[str]) -> bool:
    objective, *others = model.objectives
    return (
        objective.is_maximum
        and not others
        and features.isdisjoint({Feature.DEADLINES, Feature.OPTIONAL_TASKS})
        and None not in task_due_dates(model, objective)
    )


def _mirrored(model: Model) -> Variant | None:
    """Time runs backwards: releases and due dates trade places, and the largest lateness stays."""
    new = _changed(model, lambda record: record.mirrored(model))
    if new is None:
        return None
    new.minimize(Objective.MAX_LATENESS)
    new.releases = [-(due or 0) for due in task_due_dates(model, model.objectives[0])]
    new.dues = [-release for release in model.releases]
    new.jobs[:] = [attrs.evolve(job, release=None, due=None) for job in model.jobs]
    return Variant("mirrored", new)
