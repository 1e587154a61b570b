"""The time-indexed 0/1 model: a variable for each task and each slot of its window."""

from collections import Counter
from collections.abc import Callable, Iterator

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

_BYTES_PER_TERM = 300
_STEPS_PER_TERM = 10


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
        from dueline.reference.linear import LinearProgram

        terms = sum(3 * len(window) for window in windows)
        terms += sum(len(windows[a]) * (len(windows[a]) + len(windows[b])) for a, b in graph.arcs)
        pace.reserve(terms * _BYTES_PER_TERM)
        self._graph, self._pace, self._cuts = graph, pace, cuts
        self._program = LinearProgram(pace.limits)
        self._variables = [
            {
                k: self._program.add_variable(0, 1, cost=cost(task, k), integer=True)
                for k in pace.over(window, 30)
            }
            for task, window in enumerate(windows)
        ]
        sharing: dict[int, list[int]] = {}
        for variables in self._variables:
            self._add_row(dict.fromkeys(variables.values(), 1), 1, 1)
            for slot, variable in variables.items():
                sharing.setdefault(slot, []).append(variable)
        for rivals in sharing.values():
            self._add_row(dict.fromkeys(rivals, 1), 0, graph.width)
        for arc in graph.arcs:
            for row in self._precedence_rows(*arc):
                self._add_row(row, -1, 0)

    def _add_row(self, terms: dict[int, int], low: int, high: int) -> None:
        self._pace.tick(30 + _STEPS_PER_TERM * len(terms))
        self._program.add_row(terms, low, high)

    def _precedence_rows(self, before: int, after: int) -> Iterator[dict[int, int]]:
        """Each is at most 0. Outside the windows' overlap the rows hold of themselves."""
        first, second = self._variables[before], self._variables[after]
        for slot in range(min(second), max(first) + 1):
            if self._cuts:
                chosen = {first[slot]: 1} if slot in first else {}
                yield chosen | {variable: -1 for k, variable in second.items() if k > slot}
            else:
                done = {variable: 1 for k, variable in second.items() if k <= slot}
                yield done | {variable: -1 for k, variable in first.items() if k < slot}

    def relaxation(self) -> tuple[float, list[dict[int, float]]] | None:
        """The least cost of a fractional point, after any cuts, and that point; None if there is none."""
        while (solution := self._program.solve_relaxation()) is not None:
            point = self._point(solution.values)
            violated = list(separate(self._graph, point, TOLERANCE, self._pace)) if self._cuts else []
            if not violated:
                return solution.objective, point
            for path, slot, _ in violated:
                pairs = cut_terms(self._variables, path, slot)
                self._add_row(Counter(self._variables[task][k] for task, k in pairs), 0, 1)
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
        return [{k: values[variable] for k, variable in variables.items()} for variables in self._variables]


def _slots(point: list[dict[int, float]]) -> list[int]:
    return [max(shares, key=shares.__getitem__) for shares in point]
