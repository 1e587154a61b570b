"""Tasks of equal length to fixed slots, by shortest augmenting paths."""

import numpy as np
from numpy.typing import NDArray

from dueline.classic.pace import Pace
from dueline.instances.model import Model
from dueline.instances.objectives import Objective

Integers = NDArray[np.int64]

_FORBIDDEN = 1 << 62
_FREE = -1


def assign_slots(model: Model, slots: list[int], pace: Pace) -> list[int] | None:
    """Each task's start in a cheapest assignment; None if the releases and deadlines allow none. O(n^3)."""
    matching = _Matching(model, np.array(slots, dtype=np.int64), pace)
    if not all(matching.add(task) for task in range(model.size)):
        return None
    return [slots[slot] for slot in np.argsort(matching.holder)]


class _Matching:
    """The Hungarian method (Kuhn 1955), with a price on each slot that makes every holder content."""

    def __init__(self, model: Model, starts: Integers, pace: Pace) -> None:
        self.model, self.pace, self.objective = model, pace, model.objectives[0]
        self.starts, self.ends = starts, starts + model.durations[0]
        self.holder = np.full(len(starts), _FREE)
        self.prices = np.zeros(len(starts), dtype=np.int64)

    def bills(self, task: int) -> tuple[Integers, NDArray[np.bool_]]:
        """By slot: the task's cost plus the price, and whether the task may go there."""
        model, ends = self.model, self.ends
        due, deadline = model.dues[task], model.deadlines[task]
        if self.objective is Objective.COMPLETION:
            units = ends - ends[0]
        else:
            overrun = 0 * ends if due is None else ends - due
            units = overrun.clip(0, 1 if self.objective is Objective.LATE_TASKS else None)
        allowed = (self.starts >= model.releases[task]) & (
            ends <= (ends[-1] if deadline is None else deadline)
        )
        return units * model.weights[task] + self.prices, allowed

    def add(self, task: int) -> bool:
        """Give the task a slot, moving others along a cheapest path. False if there is no such path."""
        size = len(self.starts)
        distance = np.full(size, _FORBIDDEN, dtype=np.int64)
        came_from, reached = np.full(size, _FREE), np.zeros(size, dtype=bool)
        slot, mover = _FREE, task
        while mover != _FREE:
            self.pace.tick(30 + size // 50)
            bills, allowed = self.bills(mover)
            if slot != _FREE:
                bills += distance[slot] - bills[slot]
            closer = allowed & ~reached & (bills < distance)
            distance[closer], came_from[closer] = bills[closer], slot
            waiting = np.where(reached, _FORBIDDEN, distance)
            if (nearest := waiting.min()) == _FORBIDDEN:
                return False
            ties = np.flatnonzero(waiting == nearest)
            slot = int(ties[self.holder[ties].argmin()])  # a free slot ends the search
            reached[slot], mover = True, int(self.holder[slot])
        self.prices[reached] += distance[slot] - distance[reached]
        while slot != _FREE:
            previous = int(came_from[slot])
            self.holder[slot] = task if previous == _FREE else self.holder[previous]
            slot = previous
        return True
