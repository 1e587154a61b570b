"""What a user may pass as `branching`."""

from collections.abc import Callable
from typing import Any

from dueline.instances.errors import ModelError

ACTIVITY = "activity"
CARLIER = "carlier"
BRANCHINGS = (ACTIVITY, CARLIER)

Branching = str | Callable[[Any], Any]
"""The name of a built-in rule, or a function of the store."""


def checked_branching(branching: Branching | None) -> Branching | None:
    if branching is None or callable(branching) or (isinstance(branching, str) and branching in BRANCHINGS):
        return branching
    raise ModelError(f"unknown branching {branching!r}; choose from {', '.join(BRANCHINGS)}")
