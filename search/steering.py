"""Keeps a solver's decisions pointed at the best schedule known."""

from dueline.instances.schedule import Schedule
from dueline.search.encoding.encoding import Encoding
from dueline.search.run import Run


class Steering:
    def __init__(self, run: Run, encoding: Encoding) -> None:
        self.run = run
        self.encoding = encoding
        self.followed: Schedule | None = None

    def update(self) -> None:
        """With no schedule yet, follow the user's hint, or else the earliest starts. Only at the root."""
        target = next((s for s in (self.run.best, self.run.hint, self.followed) if s is not None), None)
        if target is None:
            target = self.encoding.tasks.schedule()
        if target is not self.followed:
            self.followed = target
            self.encoding.steer_to(target)
