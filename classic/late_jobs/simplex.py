"""A dense dual simplex method for a few rows over shares between 0 and 1.

It works in floating point and proves nothing: its shares steer a search, and its duals go to `Knapsacks`.
It is ours because a search solves thousands of small programs a second, and a call to GLOP costs more.
"""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.classic.late_jobs.knapsacks import FREE, LATE, ON_TIME, Knapsack, Knapsacks

TOLERANCE: Final = 1e-8

_LEAST_PIVOT: Final = 1e-9
_TIE_BREAK: Final = 1e-13  # added to each reduced cost, so that the largest pivot wins a tie
_UNBOUNDED: Final = 1e30


@final
class _Line:
    """A basic variable. It falls by `entries[column]` for each unit by which that column's variable rises."""

    def __init__(self, variable: i64, value: float, entries: vec[float]) -> None:
        self.variable = variable
        self.value = value
        self.entries = entries


@final
class Tableau:
    """Maximises the weight under some of the `knapsacks`. Variable `size + i` is the slack of row i.

    A slack counts in fractions of its row's limit. A share sits at the bound that its reduced cost favours,
    so any basis is a start for any node of the search.
    """

    def __init__(self, knapsacks: Knapsacks) -> None:
        size = knapsacks.size
        self.knapsacks = knapsacks
        self.size = size
        self.heaviest = 1.0
        for job in range(size):
            self.heaviest = max(self.heaviest, float(knapsacks.weights[job]))
        self.lines: list[_Line] = []
        self.pivots: i64 = 0
        # By column: its variable, that variable's value, and its reduced cost.
        self.variables = vec[i64](list(range(size)))
        self.levels = vec[float]([0.0] * size)
        self.costs = vec[float]([float(knapsacks.weights[job]) / self.heaviest for job in range(size)])
        # By job.
        self.low = vec[float]([0.0] * size)
        self.high = vec[float]([1.0] * size)
        self.shares = vec[float]([0.0] * size)
        # The columns that may enter in a ratio test, and their ratios.
        self.candidates = vec[i64]([0] * size)
        self.ratios = vec[float]([0.0] * size)

    def restrict(self, fates: vec[i64]) -> None:
        for job in range(self.size):
            self.low[job] = 1.0 if fates[job] == ON_TIME else 0.0
            self.high[job] = 0.0 if fates[job] == LATE else 1.0
        for column in range(self.size):
            job = self.variables[column]
            if job < self.size and (fates[job] != FREE or self.costs[column] != 0):
                level = self.high[job] if self.costs[column] > 0 else self.low[job]
                self._move(column, level - self.levels[column])

    def add(self, row: Knapsack) -> None:
        entries, unit, slack = vec[float]([0.0] * self.size), 1 / float(row.limit + 1), float(row.limit)
        for column in range(self.size):
            job = self.variables[column]
            if job < self.size:
                entries[column] = float(row.sizes[job]) * unit
                slack -= float(row.sizes[job]) * self.levels[column]
        for line in self.lines:
            if line.variable < self.size and row.sizes[line.variable]:
                _subtract(entries, float(row.sizes[line.variable]) * unit, line.entries)
                slack -= float(row.sizes[line.variable]) * line.value
        self.lines.append(_Line(self.size + row.index, slack * unit, entries))
        self.knapsacks.spend(len(self.lines) * self.size)

    def drop_slack_rows(self) -> None:
        self.lines = [line for line in self.lines if line.variable < self.size]

    def solve(self) -> None:
        """Set `shares`. A solve that cycles or loses its accuracy just ends, with poorer hints."""
        for _ in range(100 + 20 * len(self.lines)):
            line = self._leaving()
            if line is None or not self._repair(line):
                break
        for column in range(self.size):
            if self.variables[column] < self.size:
                self.shares[self.variables[column]] = self.levels[column]
        for basic in self.lines:
            if basic.variable < self.size:
                self.shares[basic.variable] = min(1.0, basic.value) if basic.value > 0 else 0.0

    def duals(self) -> list[tuple[Knapsack, float]]:
        """The tight rows, each with the weight that a unit of its limit is worth."""
        return self._by_row(self.costs, -self.heaviest)

    def combination(self, job: i64) -> list[tuple[Knapsack, float]]:
        """The multiples of the tight rows in whose sum this is the only basic share."""
        for line in self.lines:
            if line.variable == job:
                return self._by_row(line.entries, 1.0)
        return []

    def _by_row(self, entries: vec[float], factor: float) -> list[tuple[Knapsack, float]]:
        found = []
        for column in range(self.size):
            if self.variables[column] >= self.size and abs(entries[column]) < _UNBOUNDED:
                row = self.knapsacks.rows[self.variables[column] - self.size]
                found.append((row, factor * entries[column] / float(row.limit + 1)))
        return found

    def _excess(self, line: _Line) -> float:
        """How far the variable is above its upper bound; negative if it is below its lower one."""
        if line.variable >= self.size:
            return min(line.value, 0.0)
        return line.value - min(max(line.value, self.low[line.variable]), self.high[line.variable])

    def _leaving(self) -> _Line | None:
        """The variable furthest out of bounds for the length of its line."""
        best: _Line | None = None
        most = 0.0
        for line in self.lines:
            excess = self._excess(line)
            if abs(excess) > TOLERANCE:
                entries, norm = line.entries, 1.0
                for column in range(self.size):
                    norm += entries[column] * entries[column]
                if excess * excess > most * norm:
                    best, most = line, excess * excess / norm
        return best

    def _repair(self, line: _Line) -> bool:
        """The long-step ratio test: flip the cheapest shares while that is not enough, then pivot."""
        count = self._list_candidates(line)
        candidates, ratios = self.candidates, self.ratios
        while count:
            best: i64 = 0
            for place in range(1, count):
                if ratios[place] < ratios[best]:
                    best = place
            column = candidates[best]
            count -= 1
            candidates[best], ratios[best] = candidates[count], ratios[count]
            self.knapsacks.spend(count)
            enough = abs(line.entries[column]) >= abs(self._excess(line)) - TOLERANCE
            if enough or not count or self.variables[column] >= self.size:
                self._pivot(line, column)
                return True
            self._move(column, self._direction(column))
        return False

    def _direction(self, column: i64) -> float:
        """Which way the column's variable can move; 0 if it is fixed."""
        job = self.variables[column]
        if job >= self.size:
            return 1.0
        return (self.high[job] - self.low[job]) * (1.0 if self.levels[column] < 0.5 else -1.0)

    def _list_candidates(self, line: _Line) -> i64:
        sign = 1.0 if self._excess(line) > 0 else -1.0
        count: i64 = 0
        for column in range(self.size):
            direction = self._direction(column)
            rate = sign * direction * line.entries[column]
            if rate > _LEAST_PIVOT:
                self.candidates[count] = column
                self.ratios[count] = (max(0.0, -direction * self.costs[column]) + _TIE_BREAK) / rate
                count += 1
        return count

    def _move(self, column: i64, step: float) -> None:
        if step != 0:
            self.levels[column] += step
            for line in self.lines:
                line.value -= line.entries[column] * step

    def _pivot(self, line: _Line, column: i64) -> None:
        entries, pivot = line.entries, line.entries[column]
        self._move(column, self._excess(line) / pivot)
        line.variable, self.variables[column] = self.variables[column], line.variable
        line.value, self.levels[column] = self.levels[column], 1.0 if line.value > 0.5 else 0.0
        entries[column] = 1.0
        for place in range(self.size):
            entries[place] /= pivot
        for other in self.lines:
            if other is not line:
                _eliminate(other.entries, column, entries)
        _eliminate(self.costs, column, entries)
        self.pivots += 1
        self.knapsacks.spend(len(self.lines) * self.size)


def _eliminate(target: vec[float], column: i64, source: vec[float]) -> None:
    factor = target[column]
    if factor != 0:
        target[column] = 0.0
        _subtract(target, factor, source)


def _subtract(target: vec[float], factor: float, source: vec[float]) -> None:
    for place in range(len(target)):
        target[place] -= factor * source[place]
