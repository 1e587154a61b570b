"""The least time that batch machines need for some tasks."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from dueline.instances.constraints.batches import Batches
from dueline.instances.model import Model

_MOST_THRESHOLDS = 8


def least_batch_time(model: Model, tasks: Iterable[int], limit: int) -> int:
    """Longest first, a task opens a batch of its own length once those of its family cannot hold them all."""
    size_of, time = model.constraints.table(Batches).size_of, 0
    filled: Counter[str | None] = Counter()
    bulky: Counter[str | None] = Counter()
    opened: Counter[str | None] = Counter()
    for task in sorted(tasks, key=model.durations.__getitem__, reverse=True):
        family = model.families.get(task)
        filled[family] += size_of(task)
        bulky[family] += 2 * size_of(task) > limit
        if max(1, bulky[family], -(-filled[family] // limit)) > opened[family]:
            opened[family] += 1
            time += model.durations[task]
    return time


def batch_lateness(
    model: Model,
    machines: Collection[int],
    tasks: Sequence[int],
    heads: Sequence[int],
    dues: Mapping[int, int],
) -> Iterator[int]:
    """Bounds on the largest lateness of tasks that can run only on these batch machines."""
    limit = max(model.machines[machine].batch or 0 for machine in machines)
    step = -(-len(tasks) // _MOST_THRESHOLDS)
    for line in (sorted(tasks, key=heads.__getitem__), sorted(tasks, key=dues.__getitem__, reverse=True)):
        for first in range(0, len(line), step):
            some = line[first:]
            each = -(-least_batch_time(model, some, limit) // len(machines))
            yield min(heads[task] for task in some) + each - max(dues[task] for task in some)
