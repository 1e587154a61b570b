"""Makes a model that shows a fault as small and plain as it can be while it still does."""

import io
import json
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from dueline.instances.derive import restricted_to
from dueline.instances.errors import DuelineError
from dueline.instances.formats import dumps, read
from dueline.instances.model import Model

Step = Callable[[], Model]
"""Makes a simpler model, or raises one of Dueline's errors if that would be no valid model."""

_KEPT = ("format", "version", "name", "objectives")


def shrink(model: Model, fails: Callable[[Model], bool]) -> Model:
    """A smallest model for which `fails` holds, as it does for `model`.

    It ends when no task, constraint or setting can be dropped and no number brought nearer to 0. A model
    for which `fails` raises one of Dueline's errors does not count as failing.
    """
    edits = partial(_edits, seen=set())
    while True:
        smaller = _sweep(_sweep(model, _removals, fails), edits, fails)
        if smaller is model:
            return model
        model = smaller


def _sweep(model: Model, steps_from: Callable[[Model], list[Step]], fails: Callable[[Model], bool]) -> Model:
    """Try the steps in turn. After one that works, go on from the same place in the new model's steps."""
    position, steps = 0, steps_from(model)
    while position < len(steps):
        try:
            candidate = steps[position]()
            if fails(candidate):
                model, steps = candidate, steps_from(candidate)
                continue
        except DuelineError:
            pass
        position += 1
    return model


def _removals(model: Model) -> list[Step]:
    """Drop runs of tasks, from halves down to single ones."""

    def without(first: int, width: int) -> Model:
        return restricted_to(model, [*range(first), *range(first + width, model.size)])

    widths = [model.size >> halvings for halvings in range(1, model.size.bit_length())]
    return [partial(without, first, width) for width in widths for first in range(0, model.size, width)]


def _edits(model: Model, seen: set[str]) -> list[Step]:
    """Change the model's JSON form, so that each feature is covered without being named here.

    Reading may put back what was dropped, such as a job that a task names, so no form is taken twice.
    """

    def rebuilt(document: Any) -> Model:
        edited = read(io.StringIO(json.dumps(document)), format="json")
        if json.dumps(_document(edited)) in seen:
            raise DuelineError("the edit leads to no new model")
        edited.lineage = model.lineage
        for rule in model.propagators:
            edited.add_propagator(rule)
        return edited

    original = _document(model)
    seen.add(json.dumps(original))
    return [partial(rebuilt, document) for document in _simpler(original)]


def _document(model: Model) -> Any:
    document = json.loads(dumps(model, drop_rules=True))
    document.pop("omitted_rules", None)
    return document


def _simpler(value: Any) -> Iterator[Any]:
    """Copies of a JSON value with one part dropped or made simpler. They share what is unchanged."""
    if isinstance(value, dict):
        for key, part in value.items():
            if key not in _KEPT:
                yield {other: rest for other, rest in value.items() if other != key}
            if key != "version":
                yield from (value | {key: simpler} for simpler in _simpler(part))
    elif isinstance(value, list):
        for place, part in enumerate(value):
            yield value[:place] + value[place + 1 :]
            yield from ([*value[:place], simpler, *value[place + 1 :]] for simpler in _simpler(part))
    elif type(value) is int and value:
        sign, size = (1, value) if value > 0 else (-1, -value)
        # Steps of 1 would take for ever on a huge number, and it would be no easier to read for them.
        nearer = {0, 1, size // 2, size - 1 if size < 100 else 0} - {size}
        yield from (sign * number for number in sorted(nearer))
