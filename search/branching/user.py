"""A user's function as a brancher."""

from collections.abc import Callable
from typing import Any, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.brancher import NO_VIEW, Brancher
from dueline.instances.errors import RuleError
from dueline.propagators.user.propagator import call
from dueline.search.encoding.live_store import LiveStore
from dueline.search.encoding.variables import TaskVariables


@final
class UserBrancher(Brancher):
    """The function reads the store, and returns the fact to try next or None."""

    def __init__(self, tasks: TaskVariables, function: Callable[[Any], Any]) -> None:
        super().__init__(tasks.store)
        self.function = function
        self.name = str(getattr(function, "__name__", type(function).__name__))
        self.reader = LiveStore(tasks)

    def choose(self, guide: vec[i64]) -> tuple[i64, i64]:
        self.store.meter.check()  # there is no telling how long the function takes
        self.reader.begin_call()
        fact = call(self.name, self.function, self.reader)
        if fact is None:
            return NO_VIEW, 0
        view, value = call(self.name, self.reader.literal, fact)
        if not self.domains.is_open(view, value):
            raise RuleError(f"branching {self.name} chose a fact that is already known to be true or false")
        return i64(view), i64(value)
