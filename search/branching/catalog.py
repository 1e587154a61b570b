"""From the user's `branching` to branchers."""

from dueline.engine.brancher import Brancher
from dueline.search.branching.carlier import CarlierBrancher
from dueline.search.branching.names import CARLIER, Branching
from dueline.search.branching.user import UserBrancher
from dueline.search.encoding.variables import TaskVariables


def chosen_branchers(tasks: TaskVariables, branching: Branching | None) -> list[Brancher]:
    """Those that are asked before the activity brancher, which every search has."""
    if callable(branching):
        return [UserBrancher(tasks, branching)]
    return [CarlierBrancher(tasks.store, tasks.disjunctions)] if branching == CARLIER else []
