"""The time-indexed 0/1 model: a variable for each task and each slot of its window."""

from collections import Counter
from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import pairwise

from dueline.classic.pace import Pace
from dueline.classic.unit_jobs.graph import UnitGraph
from dueline.classic.unit_jobs.paths import TOLERANCE, cut_terms, separate

Point = list[dict[int, float]]
"""The share of each task in each slot of its window."""
_Term = tuple[int, int, int]
"""(task, slot, sign): plus or minus the variable that says the task is done by that slot."""

_BYTES_PER_ROW = 4000
_STEPS_PER_CALL = 15


def reserve_program(graph: UnitGraph, windows: list[range], pace: Pace) -> None:
    """Stop the run, as a memory limit does, unless there is room for the program."""
    rows = sum(2 * len(window) for window in windows) + sum(len(windows[task]) for task, _ in graph.arcs)
    pace.reserve(rows * _BYTES_PER_ROW)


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
        cost: Callable[[int, int], int] = lambda task, slot: 0,
    ) -> None:
        reserve_program(graph, windows, pace)
        from dueline.reference.linear import LinearProgram

        self._graph, self._windows, self._pace, self._cuts = graph, windows, pace, cuts
        self._program = LinearProgram(pace.limits)
        self._stated: set[tuple[tuple[int, ...], int]] = set()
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

    def _add_task(self, task: int, cost: Callable[[int, int], int]) -> list[int]:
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

    def restrict(self, windows: list[range]) -> None:
        """Hold each task to a part of its window, until the next call."""
        for whole, part, done in zip(self._windows, windows, self._done, strict=True):
            for slot, variable in zip(whole, done, strict=True):
                self._program.set_bounds(variable, int(slot >= part[-1]), int(slot >= part.start))

    def relaxation(self, aim: int | None = None) -> tuple[Fraction | float, Point | None]:
        """An exact bound on the cost after any cuts, infinite if there is no schedule; and a guess near it.

        It is enough for the bound to pass `aim`.
        """
        while True:
            bound, values = self._program.bound_relaxation(aim)
            if values is None:
                return bound, None
            point = self._point(values)
            if (aim is not None and bound > aim) or not self._add_cuts(point):
                return bound, point

    def _add_cuts(self, point: Point) -> bool:
        violated = separate(self._graph, point, TOLERANCE, self._pace) if self._cuts else ()
        fresh = [(path, slot) for path, slot, _ in violated if (path, slot) not in self._stated]
        self._stated.update(fresh)
        for path, slot in fresh:
            self._add_row((term for pair in cut_terms(point, path, slot) for term in _share(*pair)), 0, 1)
        return bool(fresh)

    def guess(self, seed: int) -> list[int] | None:
        """Slots for the caller to check. What the cuts leave fractional goes to the integer solver."""
        if self._cuts:
            point = self.relaxation()[1]
            if point is None or all(max(shares.values()) > 1 - TOLERANCE for shares in point):
                return None if point is None else likeliest_slots(point)
        values = self._program.guess_integers(seed=seed)
        return None if values is None else likeliest_slots(self._point(values))

    def _point(self, values: list[float]) -> Point:
        return [
            {
                slot: now - before
                for slot, (before, now) in zip(window, pairwise([0, *(values[v] for v in done)]), strict=True)
            }
            for window, done in self._pace.over(zip(self._windows, self._done, strict=True), 10)
        ]


def _share(task: int, slot: int) -> list[_Term]:
    return [(task, slot, 1), (task, slot - 1, -1)]


def likeliest_slots(point: Point) -> list[int]:
    return [max(shares, key=shares.__getitem__) for shares in point]
