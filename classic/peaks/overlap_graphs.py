"""The front of independent tasks, from the graphs of which tasks overlap.

In an overlap graph the heaviest independent set bounds the makespan and the heaviest clique is a
resource's peak. Each graph that is best in these terms has a schedule attaining them, so together they
are the front (Zinchenko, The structure of the Pareto set of some vector scheduling problems). The number
of graphs is superexponential: this is an oracle for the engine, with which it shares no search.
"""

from collections.abc import Iterator
from itertools import combinations

import attrs

from dueline.classic.peaks.loads import peaks_of
from dueline.engine.limits import Limits
from dueline.instances.features import Feature, outside_class
from dueline.instances.model import Model
from dueline.instances.objectives import Objective
from dueline.instances.schedule import Schedule
from dueline.search.pareto import Archive, Point

Cliques = tuple[frozenset[int], ...]

MOST_TASKS = 6
PROBLEM = f"up to {MOST_TASKS} independent tasks that need resources and no machine"
_ALLOWED = (
    Feature.FREE_TASKS,
    Feature.RESOURCES,
    Feature.UNDATED_TASKS,
    Feature.WEIGHTS,
    Feature.JOB_COSTS,
    Feature.SEVERAL_OBJECTIVES,
)


def refusal(model: Model) -> str | None:
    if model.size > MOST_TASKS:
        return f"the model has {model.size} tasks"
    for task in model.tasks:
        if task.machine is not None:
            return f"task {task.name!r} needs a machine"
    return outside_class(model, tuple(Objective), _ALLOWED)


def interval_graphs(size: int) -> Iterator[Cliques]:
    """Each interval graph on the vertices 0 to size - 1, once, as its maximal cliques in order of time.

    From one maximal clique to the next, some intervals end and then some begin.
    """
    seen: set[frozenset[frozenset[int]]] = set()
    nobody: frozenset[int] = frozenset()
    stack: list[tuple[Cliques, frozenset[int], frozenset[int]]] = [((), nobody, frozenset(range(size)))]
    while stack:
        cliques, running, waiting = stack.pop()
        for begun in _subsets(waiting):
            grown = (*cliques, running | begun)
            if begun != waiting:
                stack += ((grown, grown[-1] - ended, waiting - begun) for ended in _subsets(grown[-1]))
            elif frozenset(grown) not in seen:
                seen.add(frozenset(grown))
                yield grown


def _subsets(vertices: frozenset[int]) -> Iterator[frozenset[int]]:
    """All but the empty one."""
    for count in range(1, len(vertices) + 1):
        yield from map(frozenset, combinations(sorted(vertices), count))


def fill_front(model: Model, archive: Archive, limits: Limits) -> None:
    for cliques in interval_graphs(model.size):
        limits.check()
        peaks = [max(sum(use.get(task, 0) for task in clique) for clique in cliques) for use in model.demands]
        if all(peak <= resource.capacity for peak, resource in zip(peaks, model.resources, strict=True)):
            schedule = _earliest_schedule(model, cliques)
            values = (max(schedule.ends), *peaks)
            # A schedule with lower peaks than its graph has a sparser graph, and is met again with that.
            if not archive.covers(values) and peaks_of(schedule) == values[1:]:
                archive.add(Point(values, schedule, proved=False))
    archive.points = [attrs.evolve(point, proved=True) for point in archive.points]


def _earliest_schedule(model: Model, cliques: Cliques) -> Schedule:
    """Each task starts when those whose cliques all come before its own have ended."""
    starts = [0] * model.size
    time = model.releases[0]
    previous: frozenset[int] = frozenset()
    for clique in cliques:
        time = max([time, *(starts[task] + model.durations[task] for task in previous - clique)])
        for task in clique - previous:
            starts[task] = time
        previous = clique
    return Schedule.from_starts(model, starts)
