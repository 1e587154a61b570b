"""Branch and bound over the splits at the longest job, remembering what each subproblem costs."""

from collections.abc import Callable
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.classic.tardiness.memo import MISSING, Memo
from dueline.classic.tardiness.splits import Splitter

MAX_JOBS: Final = 2_000_000  # a set's key is three numbers below this in one word
PRICE_BITS: Final = 12  # prices and priced costs count in units of 2**-PRICE_BITS

_PENDING: Final = -1
_NEVER: Final = 1 << 62
_WORK_BETWEEN_CHECKS: Final = 200_000
_WORK_PER_NODE: Final = 40


@final
class PriceBound:
    """A lower bound for any set of jobs run in any stretch of time.

    The machine costs `prices[i]` a unit of time in cell i, which is 2**shift long. A job's priced cost is the
    least it can pay in tardiness and machine time together. So jobs that fill a stretch are tardy by at
    least their priced costs less the price of the stretch.
    """

    def __init__(self, priced_costs: list[int], prices: list[int], shift: int) -> None:
        self.priced_costs = vec[i64](priced_costs)
        self.prices = vec[i64](prices)
        self.shift: i64 = shift
        self.paid = vec[i64]([0] * len(prices))
        for cell in range(1, len(prices)):
            self.paid[cell] = self.paid[cell - 1] + (self.prices[cell - 1] << self.shift)

    def paid_by(self, time: i64) -> i64:
        cell = time >> self.shift
        return self.paid[cell] + self.prices[cell] * (time - (cell << self.shift))

    def bound(self, priced_cost: i64, start: i64, end: i64) -> i64:
        return max(0, -((self.paid_by(end) - self.paid_by(start) - priced_cost) >> PRICE_BITS))


@final
class _Branch:
    """One place for the longest job: when it ends there, its tardiness, and bounds for the two sides."""

    def __init__(self) -> None:
        self.place: i64 = 0
        self.time: i64 = 0
        self.own: i64 = 0
        self.before: i64 = 0
        self.after: i64 = 0

    def total(self) -> i64:
        return self.before + self.own + self.after


@final
class _Subproblem:
    """An open subproblem. Its longest job is parked at order[begin] meanwhile."""

    def __init__(self) -> None:
        self.begin: i64 = 0
        self.end: i64 = 0
        self.start: i64 = 0
        self.key: i64 = 0
        self.cutoff: i64 = 0
        self.longest: i64 = 0
        self.branches = [_Branch()]
        self.untried: i64 = 0  # branches[:untried]; the one being tried is next
        self.in_front = False  # which side of that branch is being solved
        self.best: i64 = 0
        self.chosen = self.branches[0]


@final
class DecompositionSearch:
    """Least total tardiness of jobs numbered by due date, then duration, and run from time 0.

    A subproblem is a stretch of the due-date order less its longest jobs, so its first job, last job and
    size name it. It is solved only as far as to tell whether it beats a cutoff, and the memo keeps either
    its value or the bound so proved. Without cutoffs and forgetting, this is Lawler's O(n^4 P) program.
    """

    def __init__(
        self, splitter: Splitter, prices: PriceBound, megabytes: float, check: Callable[[], None]
    ) -> None:
        self.splitter = splitter
        self.prices = prices
        self.memo = Memo(megabytes)
        self.check = check
        self.size: i64 = len(splitter.order)
        self.stack: list[_Subproblem] = []
        self.depth: i64 = 0
        self.nodes: i64 = 0
        self.work: i64 = 0

    def value(self, cutoff: i64) -> i64:
        """The optimum if it is below `cutoff`; otherwise a lower bound that is not."""
        return self._finish(self._enter(0, self.size, 0, cutoff))

    def optimal_order(self, optimum: int) -> list[int]:
        """An order with the cost that `value` has found."""
        return self._unfold(optimum, False)

    def greedy_order(self) -> list[int]:
        """The order that takes the branch of least bound at every split. O(n^2)."""
        return self._unfold(0, True)

    def _unfold(self, cost: int, greedy: bool) -> list[int]:
        parts: list[tuple[i64, i64, i64, i64]] = [(0, self.size, 0, cost)]
        while parts:
            begin, end, start, value = parts.pop()
            if self._open(begin, end, start, value + 1) != _PENDING:
                continue
            node = self.stack[0]
            if greedy:
                node.chosen = self._take_cheapest(node)
                self._close(node)
            else:
                self._finish(_PENDING)
            branch = node.chosen
            self.splitter.move(node.longest, branch.place)
            parts.append((begin, branch.place, start, branch.before))
            parts.append((branch.place + 1, end, branch.time, branch.after))
        found = [int(job) for job in self.splitter.order]
        self.splitter.order = vec[i64](list(range(self.size)))
        return found

    def _finish(self, result: i64) -> i64:
        while self.depth:
            result = self._resume(self.stack[self.depth - 1], result)
        return result

    def _key(self, begin: i64, end: i64) -> i64:
        """The size comes first, so that the memo forgets small subproblems before large ones."""
        order = self.splitter.order
        return ((end - begin) * self.size + order[begin]) * self.size + order[end - 1]

    def _enter(self, begin: i64, end: i64, start: i64, cutoff: i64) -> i64:
        """The answer for order[begin:end] if it is at hand; otherwise a node is opened for it."""
        if begin == end:
            return 0
        known = self.memo.get(self._key(begin, end), start)
        if known != MISSING and (known & 1 or known >> 1 >= cutoff):
            return known >> 1
        return self._open(begin, end, start, cutoff)

    def _open(self, begin: i64, end: i64, start: i64, cutoff: i64) -> i64:
        self.work += end - begin + _WORK_PER_NODE
        if self.work > _WORK_BETWEEN_CHECKS:
            self.work = 0
            self.check()
        splitter = self.splitter
        count = splitter.split(begin, end, start)
        if count == 0:
            return 0
        self.nodes += 1
        if self.depth == len(self.stack):
            self.stack.append(_Subproblem())
        node = self.stack[self.depth]
        self.depth += 1
        node.begin, node.end, node.start, node.cutoff = begin, end, start, cutoff
        node.key, node.longest, node.untried = self._key(begin, end), splitter.longest, count
        node.best = _NEVER
        while len(node.branches) < count:
            node.branches.append(_Branch())
        splitter.move(node.longest, begin)
        self._bound_branches(node)
        return _PENDING

    def _bound_branches(self, node: _Subproblem) -> None:
        splitter, prices = self.splitter, self.prices
        order, durations, priced_costs = splitter.order, splitter.durations, prices.priced_costs
        length, due = durations[order[node.begin]], splitter.dues[order[node.begin]]
        priced_cost: i64 = 0
        summed = node.begin + 1
        for index in range(node.untried):
            branch = node.branches[index]
            branch.place, branch.time = splitter.places[index], splitter.ends[index]
            for place in range(summed, branch.place + 1):
                priced_cost += priced_costs[order[place]]
            summed = branch.place + 1
            branch.own = max(0, branch.time - due)
            branch.before = prices.bound(priced_cost, node.start, branch.time - length)
            branch.after = priced_cost
        finish = splitter.ends[node.untried - 1]
        for place in range(summed, node.end):
            priced_cost += priced_costs[order[place]]
            finish += durations[order[place]]
        for index in range(node.untried):
            branch = node.branches[index]
            branch.after = prices.bound(priced_cost - branch.after, branch.time, finish)

    def _resume(self, node: _Subproblem, result: i64) -> i64:
        """Take in the answer for one side of a branch, if there is one, and go on with the node."""
        if result != _PENDING:
            branch = node.branches[node.untried]
            if node.in_front:
                branch.before = max(branch.before, result)
                room = min(node.cutoff, node.best) - branch.before - branch.own
                if branch.after < room:
                    node.in_front = False
                    return self._enter(branch.place + 1, node.end, branch.time, room)
            else:
                branch.after = max(branch.after, result)
            if branch.total() < node.best:
                node.best, node.chosen = branch.total(), branch
        if node.untried:
            branch = self._take_cheapest(node)
            room = min(node.cutoff, node.best) - branch.own - branch.after
            if branch.before < room:
                node.in_front = True
                return self._enter(node.begin + 1, branch.place + 1, node.start, room)
            node.best = min(node.best, branch.total())
        self._close(node)
        self.memo.put(node.key, node.start, 2 * node.best + (1 if node.best < node.cutoff else 0))
        return node.best

    def _take_cheapest(self, node: _Subproblem) -> _Branch:
        branches = node.branches
        node.untried -= 1
        last = node.untried
        for index in range(last):
            if branches[index].total() < branches[last].total():
                branches[index], branches[last] = branches[last], branches[index]
        return branches[last]

    def _close(self, node: _Subproblem) -> None:
        self.splitter.move(node.begin, node.longest)
        self.depth -= 1
