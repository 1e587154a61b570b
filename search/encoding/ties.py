"""The tasks that a search on times might move past each other on a resource, a few units at a try."""

from collections import Counter
from collections.abc import Collection

from dueline.engine.limits import Limits
from dueline.instances.model import Model
from dueline.search.local.lists.links import Links

_MOST_TRIES = 100_000  # across the horizon; with fewer, tasks may as well creep
_FEW_TASKS = 12
_MOST_TASKS = 40  # Booleans for more slow the search down too much


class TightBlocks:
    """A lag that keeps a task from coming before another by only a little makes for steps of that size."""

    def __init__(self, model: Model, horizon: int) -> None:
        small_step = (horizon - min(model.releases)) // _MOST_TRIES
        links = Links(model, Limits()) if small_step else None
        blocks = [] if links is None else list(links.block)
        lags = list(links.lags.flat) if links is not None and blocks else []
        tight, sizes = set(), Counter(blocks)
        for source, target, lag in zip(lags[::3], lags[1::3], lags[2::3], strict=True):
            before, after = source >> 1, target >> 1
            overlap = lag + (source & 1) * model.durations[before] + (~target & 1) * model.durations[after]
            if blocks[before] == blocks[after] and 0 < overlap <= small_step:
                tight.add(blocks[before])
        self.are_any = bool(blocks)
        self.tight = {
            task for task, block in enumerate(blocks) if block in tight and sizes[block] <= _FEW_TASKS
        }

    def among(self, users: Collection[int]) -> set[int]:
        """Those of a resource's users that are worth Booleans for the order of their starts and ends."""
        if self.are_any and len(users) <= _FEW_TASKS:
            return set(users)
        return set(sorted(self.tight.intersection(users))[:_MOST_TASKS])
