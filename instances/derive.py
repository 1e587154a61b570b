"""New models made from existing ones. They keep task names, so rules and schedules carry over."""

from collections.abc import Iterable

import attrs

from dueline.instances.model import Model, SetupKey

_COLUMNS = ("names", "durations", "releases", "dues", "deadlines", "weights", "machine_of", "job_of")
_BY_TASK = ("alternatives", "families", "pins")
_MARKS = ("optional", "pausing")


def copy_of(model: Model) -> Model:
    """A model that can be changed without changing this one."""
    twin = restricted_to(model, ())
    for field in (*_COLUMNS, *_BY_TASK, *_MARKS, "precedences", "no_overlaps", "choices", "propagators"):
        setattr(twin, field, getattr(model, field).copy())
    twin.demands = [dict(use) for use in model.demands]
    twin.consumption = [dict(use) for use in model.consumption]
    twin.setups = {machine: dict(table) for machine, table in model.setups.items()}
    return twin


def restricted_to(model: Model, tasks: Iterable[int]) -> Model:
    """The model with only the tasks at these indexes, in this order.

    A precedence, choice or user's rule is kept only if all its tasks are.
    """
    place = {old: new for new, old in enumerate(tasks)}
    part = Model(model.name)
    for column in _COLUMNS:
        values = getattr(model, column)
        setattr(part, column, [values[old] for old in place])
    for table in _BY_TASK:
        setattr(part, table, {place[t]: value for t, value in getattr(model, table).items() if t in place})
    for marked in _MARKS:
        setattr(part, marked, {place[task] for task in getattr(model, marked) if task in place})
    for things in ("machines", "jobs", "resources", "consumables", "notes"):
        setattr(part, things, list(getattr(model, things)))
    for amounts in ("demands", "consumption"):
        uses = getattr(model, amounts)
        setattr(part, amounts, [{place[t]: n for t, n in use.items() if t in place} for use in uses])
    part.setups = {machine: _restricted_setups(table, place) for machine, table in model.setups.items()}
    part.breaks = {machine: list(breaks) for machine, breaks in model.breaks.items()}
    part.precedences = [
        attrs.evolve(arc, before=place[arc.before], after=place[arc.after])
        for arc in model.precedences
        if arc.before in place and arc.after in place
    ]
    part.no_overlaps = [tuple(place[task] for task in group if task in place) for group in model.no_overlaps]
    part.choices = [tuple(map(place.__getitem__, g)) for g in model.choices if place.keys() >= set(g)]
    part.propagators = [
        rule for rule in model.propagators if all(model.index_of(task) in place for task in rule.tasks)
    ]
    part.stated_objectives = model.objectives
    part.time_scale = model.time_scale
    part.lineage = model.lineage
    return part


def _restricted_setups(table: dict[SetupKey, int], place: dict[int, int]) -> dict[SetupKey, int]:
    return {
        (
            place[before] if isinstance(before, int) else before,
            place[after] if isinstance(after, int) else after,
        ): time
        for (before, after), time in table.items()
        if all(side in place for side in (before, after) if isinstance(side, int))
    }
