"""What the runners of a batch take and give."""

from collections.abc import Callable
from typing import Any

import attrs

from dueline.engine.limits import Signal

Job = Callable[[Signal], Any]
"""A picklable call that raises nothing, and ends early once the signal is set."""

SECONDS_BETWEEN_CHECKS = 0.05


@attrs.frozen
class Lost:
    """Stands for the result of a job that could not be run to its end."""

    reason: str
