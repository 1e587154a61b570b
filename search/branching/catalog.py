"""From the user's `branching` to branchers."""

from collections.abc import Callable
from typing import Any

from dueline.engine.brancher import Brancher
from dueline.search.branching.user import UserBrancher
from dueline.search.encoding.variables import TaskVariables


def chosen_branchers(tasks: TaskVariables, branching: Callable[[Any], Any] | None) -> list[Brancher]:
    """Those that are asked before the activity brancher, which every search has."""
    return [] if branching is None else [UserBrancher(tasks, branching)]
