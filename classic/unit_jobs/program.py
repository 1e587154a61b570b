"""The time-indexed 0/1 model: a variable for each task and each slot of its window."""

from collections import Counter
from collections.abc import Callable, Iterable
from itertools import pairwise

from dueline.classic.pace import Pace
from dueline.classic.unit_jobs.graph import UnitGraph
from dueline.classic.unit_jobs.paths import TOLERANCE, cut_terms, separate
from dueline.classic.unit_jobs.windows import Margins
from dueline.instances.checker import check
from dueline.instances.entities import Task
from dueline.instances.errors import InternalError
from dueline.instances.model import Model
from dueline.instances.schedule import Schedule
from dueline.instances.values import integer

_Term = tuple[int, int, int]
"""(task, slot, sign): plus or minus the variable that says the task is done by that slot."""

_BYTES_PER_ROW = 4000
_STEPS_PER_CALL = 15


def cheapest_slots(
    model: Model, horizon: int, cost: Callable[[Task, int], float], *, cuts: bool = False
) -> Schedule | None:
    """The schedule within `horizon` slots with the least sum of `cost(task, slot)`; None if there is none.

    The costs are arbitrary, and compared in floating point. With `cuts` the program starts from weak
    precedence rows and adds the path inequalities that it violates; the answer is the same.
    """
    graph, pace = UnitGraph.checked(model), Pace()
    windows = Margins(graph, pace).windows(integer(horizon, "horizon", 0))
    if not all(windows):
        return None
    tasks = model.tasks
    slots = SlotProgram(graph, windows, pace, cuts, lambda task, slot: cost(tasks[task], slot)).solve()
    if slots is None:
        return None
    schedule = graph.schedule(slots)
    for fault in check(model, schedule):
        raise InternalError(f"the program's schedule was withheld because {fault}")
    return schedule


class SlotProgram:
    """Each task has one slot, and each slot at most as many tasks as there are machines.

    A variable says that a task is done by a slot, so its share of the slot is the difference of two. That
    keeps every precedence row to three terms, and the program to O((n + e)d) for d slots.

    A precedence is either weak, "if the first is in this slot, the second is in a later one", or strong, "if
    the second is done by this slot, the first is by the one before". The strong rows are the path
    inequalities of single arcs, and imply those of all paths. With `cuts` the rows are weak at first.
    """

    def __init__(
        self,
        graph: UnitGraph,
        windows: list[range],
        pace: Pace,
        cuts: bool,
        cost: Callable[[int, int], float],
    ) -> None:
        rows = sum(2 * len(window) for window in windows) + sum(len(windows[task]) for task, _ in graph.arcs)
        pace.reserve(rows * _BYTES_PER_ROW)
        from dueline.reference.linear import LinearProgram

        self._graph, self._windows, self._pace, self._cuts = graph, windows, pace, cuts
        self._program = LinearProgram(pace.limits)
        self._done = [self._add_task(task, cost) for task in range(len(windows))]
        sharing: dict[int, list[_Term]] = {}
        for task, window in enumerate(windows):
            for slot in window:
                self._add_row(_share(task, slot), 0, 1)
                sharing.setdefault(slot, []).extend(_share(task, slot))
        for terms in sharing.values():
            self._add_row(terms, 0, graph.width)
        for first, second in graph.arcs:
            for slot in range(windows[second].start, windows[first].stop):  # elsewhere the rows always hold
                if cuts:
                    self._add_row([*_share(first, slot), (second, slot, 1)], 0, 1)
                else:
                    self._add_row([(first, slot - 1, 1), (second, slot, -1)], 0, 1)

    def _add_task(self, task: int, cost: Callable[[int, int], float]) -> list[int]:
        costs = [cost(task, slot) for slot in self._windows[task]]
        return [
            *(
                self._program.add_variable(0, 1, cost=now - later, integer=True)
                for now, later in self._pace.over(pairwise(costs), _STEPS_PER_CALL)
            ),
            self._program.add_variable(1, 1, cost=costs[-1]),
        ]

    def _add_row(self, terms: Iterable[_Term], low: int, high: int) -> None:
        row: Counter[int] = Counter()
        for task, slot, sign in terms:
            window = self._windows[task]
            if slot >= window.start:
                row[self._done[task][min(slot, window[-1]) - window.start]] += sign
        self._pace.tick(_STEPS_PER_CALL * (1 + len(row)))
        self._program.add_row({variable: sign for variable, sign in row.items() if sign}, low, high)

    def relaxation(self) -> tuple[float, list[dict[int, float]]] | None:
        """The least cost of a fractional point, after any cuts, and that point; None if there is none."""
        while (solution := self._program.solve_relaxation()) is not None:
            point = self._point(solution.values)
            violated = list(separate(self._graph, point, TOLERANCE, self._pace)) if self._cuts else []
            if not violated:
                return solution.objective, point
            for path, slot, _ in violated:
                self._add_row((term for pair in cut_terms(point, path, slot) for term in _share(*pair)), 0, 1)
        return None

    def solve(self, seed: int = 0) -> list[int] | None:
        """The slot of each task in a cheapest schedule. What the cuts leave fractional goes to branching."""
        if self._cuts:
            relaxed = self.relaxation()
            if relaxed is None:
                return None
            if all(max(shares.values()) > 1 - TOLERANCE for shares in relaxed[1]):
                return _slots(relaxed[1])
        solution = self._program.solve_integer(seed=seed)
        return None if solution is None else _slots(self._point(solution.values))

    def _point(self, values: list[float]) -> list[dict[int, float]]:
        """The share of each task in each slot."""
        return [
            {
                slot: now - before
                for slot, (before, now) in zip(window, pairwise([0, *(values[v] for v in done)]), strict=True)
            }
            for window, done in self._pace.over(zip(self._windows, self._done, strict=True), 10)
        ]


def _share(task: int, slot: int) -> list[_Term]:
    return [(task, slot, 1), (task, slot - 1, -1)]


def _slots(point: list[dict[int, float]]) -> list[int]:
    return [max(shares, key=shares.__getitem__) for shares in point]
