"""The compiled side of a user's rule."""

from collections.abc import Callable
from typing import final

from mypy_extensions import i64

from dueline.engine.propagator import BoundsPropagator, Tally
from dueline.engine.store import DomainStore


@final
class CallbackPropagator(BoundsPropagator):
    """Runs a Python function, which states its reasons as it goes."""

    def __init__(self, store: DomainStore, name: str, priority: i64, run: Callable[[], bool]) -> None:
        super().__init__(store.domains, store.tallies.setdefault(name, Tally(name, 1)), priority)
        self.meter = store.meter
        self.run = run

    def propagate(self) -> bool:
        self.meter.spend(1000)
        self.meter.check()  # there is no telling how long a user's rule takes
        return self.run()

    def statement(self, literals: dict[int, int]) -> i64:
        """A cause that stands for these true literals, given as {view: value}."""
        hint = self.domains.begin_statement()
        for view, value in literals.items():
            self.domains.state(hint, view, value)
        self.meter.spend(50 * len(literals))
        return self.cause(hint)
