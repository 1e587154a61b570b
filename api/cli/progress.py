"""The line that shows best, bound and gap while a long run goes on."""

import shutil
import sys
import time
from typing import Self

from dueline.cli.report import describe_gap, describe_value
from dueline.cli.terminal import plain, write
from dueline.instances.model import Model
from dueline.instances.result import Progress

_SECONDS_BEFORE_FIRST_LINE = 0.5
_SECONDS_BETWEEN_LINES = 0.1
_CLEAR_LINE = "\r\x1b[K"


class ProgressLine:
    """Give `update` to `solve` as `on_progress`, and the object itself as `stop`.

    The solver polls its stop signal all the time, which keeps the clock moving without a thread. A thread
    would slow the search, and keep workers from being forked.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        self.objective = model.objectives[0]
        self.latest = Progress(0.0, None, None)
        self.started = time.monotonic()
        self.next_line = self.started + _SECONDS_BEFORE_FIRST_LINE
        self.drawn = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self.drawn:
            write(_CLEAR_LINE, sys.stderr)

    def update(self, progress: Progress) -> None:
        self.latest = progress

    def is_set(self) -> bool:
        now = time.monotonic()
        if now >= self.next_line:
            self.next_line, self.drawn = now + _SECONDS_BETWEEN_LINES, True
            width = shutil.get_terminal_size().columns - 1
            write(_CLEAR_LINE + self._text(now - self.started, width), sys.stderr)
        return False

    def _text(self, seconds: float, width: int) -> str:
        """Without room for all, the bound goes first and then the gap, so that the way out stays in view."""
        best, bound = self.latest.objective, self.latest.bound
        shown = [describe_value(self.model, self.objective, value) for value in (best, bound)]
        gap = describe_gap(self.model, self.objective, best, bound)
        forms = (f"   bound {shown[1]}   gap {gap}", f"   gap {gap}", "")
        lines = [
            plain(f"{seconds:.1f} s   best {shown[0]}{form}   (Ctrl-C keeps the best)") for form in forms
        ]
        return next((line for line in lines if len(line) <= width), lines[-1][:width])
