"""The time that the machines spend on setups."""

from collections.abc import Iterator
from typing import Any

from dueline.instances.objectives.term import Growth, Term, Unit
from dueline.instances.timing import Timing, lasting, sequences


class SetupTime(Term):
    """Initial setups count too. Its `model` is a whole `Model`, which cannot be imported here."""

    name = "setup-time"
    symbol = "sum s_ij"
    unit = Unit.TIME
    regular = True

    def value(self, model: Any, timing: Timing) -> int:
        return sum(
            model.setup_time(machine, before, after)
            for machine, tasks in sequences(timing, model.setups).items()
            for before, after in _changeovers(timing, tasks)
        )

    def growth(self, model: Any) -> Growth:
        return Growth(fixed=model.size * sum(max(t.values(), default=0) for t in model.setups.values()))


def _changeovers(timing: Timing, order: list[int]) -> Iterator[tuple[int | None, int]]:
    """Tasks that start together are one batch, which is set up once."""
    batches = {timing.starts[task]: task for task in lasting(timing, order)}.values()
    return zip((None, *batches), batches, strict=False)
