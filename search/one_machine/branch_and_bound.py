"""The two classic searches that rest on Schrage's rule alone. Neither knows hard deadlines."""

from heapq import heappop, heappush
from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY, Stack
from dueline.search.one_machine.carlier import NO_BLOCKER, CarlierBranch
from dueline.search.one_machine.effort import STEPS_PER_DISPATCH, Effort
from dueline.search.one_machine.jobs import Jobs
from dueline.search.one_machine.problem import Bracket
from dueline.search.one_machine.schrage import Schrage


@final
class _Tree:
    """A node is the problem with some windows narrowed: `release` and `due`, before the arcs tighten them."""

    def __init__(self, bracket: Bracket, effort: Effort) -> None:
        self._bracket = bracket
        self.effort = effort
        self._mirrored = bracket.problem.jobs.prefers_mirror()
        self.root: Jobs = bracket.problem.jobs.mirrored() if self._mirrored else bracket.problem.jobs
        self.release = self.root.release[:]
        self.due = self.root.due[:]
        self.schrage = Schrage(self.root, effort.meter)

    def visit(self) -> i64:
        """Offer the node's schedule, and return the node's bound."""
        self.effort.nodes += 1
        node = self.root.with_windows(self.release, self.due).tightened()
        for job in range(node.size):
            self.schrage.set_window(job, node.release[job], node.due[job])
        order = self.schrage.complete()
        self._bracket.offer(node.reflected(order) if self._mirrored else order)
        self.effort.meter.spend(len(node.before) * STEPS_PER_DISPATCH)
        return self.schrage.block_bound()


def carlier(bracket: Bracket, effort: Effort) -> None:
    """Depth first: the blocker goes after its critical set, then before it (Carlier 1982)."""
    tree = _Tree(bracket, effort)
    todo = Stack()
    bound = tree.visit()
    bracket.raise_to(bound)
    _push_branches(tree, bound, bracket.high, todo)
    while todo.size > 0 and bracket.is_open():
        bound, job = todo.pop(), todo.pop()
        tree.due[job], tree.release[job] = todo.pop(), todo.pop()
        if bound < bracket.high:
            bound = max(bound, tree.visit())
            _push_branches(tree, bound, bracket.high, todo)
    bracket.raise_to(bracket.high)


def _push_branches(tree: _Tree, bound: i64, best: i64, todo: Stack) -> None:
    """Each entry is a job's window and a bound. The one that restores the window has an endless bound."""
    if bound >= best:
        return
    schrage = tree.schrage
    branch = CarlierBranch(schrage, schrage.latest_position(), best - 1, tree.effort.meter)
    job = branch.blocker
    if job == NO_BLOCKER:
        return
    release, duration, due = schrage.release[job], schrage.duration[job], schrage.due[job]
    bound = max(bound, branch.bound)
    todo.push_pair(tree.release[job], tree.due[job])
    todo.push_pair(job, INFINITY)
    todo.push_pair(release, branch.due_if_before)
    todo.push_pair(job, max(bound, release + duration - branch.due_if_before))
    todo.push_pair(branch.release_if_after, due)
    todo.push_pair(job, max(bound, branch.release_if_after + duration - due))


def mcmahon_florian(bracket: Bracket, effort: Effort) -> None:
    """Best first: each child delays one job that is due after the latest job of its block.

    McMahon and Florian 1975, in the form of Lageweg, Lenstra and Rinnooy Kan 1976.
    """
    tree = _Tree(bracket, effort)
    nodes = Stack()  # (parent, job, release) each; a node is its offset here, and the root is -1
    frontier: list[tuple[int, int]] = [(-INFINITY, 1)]  # (bound, -node): the newest first on a tie
    while frontier and frontier[0][0] < bracket.high:
        inherited, newest = heappop(frontier)
        bracket.raise_to(inherited)
        _enter(tree, nodes, -newest)
        bound = max(i64(inherited), tree.visit())
        if bound >= bracket.high:
            continue
        schrage = tree.schrage
        late = schrage.latest_position()
        latest, end = schrage.order[late], schrage.ends[late]
        for job in _less_urgent_in_block(schrage, late):
            if end - schrage.due[job] < bracket.high:
                heappush(frontier, (bound, -nodes.size))
                nodes.push_pair(-newest, job)
                nodes.push(
                    max(schrage.release[latest] + schrage.duration[latest], end - schrage.duration[job])
                )
    bracket.raise_to(bracket.high)


def _enter(tree: _Tree, nodes: Stack, node: i64) -> None:
    tree.release = tree.root.release[:]
    while node >= 0:
        job = nodes.items[node + 1]
        tree.release[job] = max(tree.release[job], nodes.items[node + 2])
        node = nodes.items[node]


def _less_urgent_in_block(schrage: Schrage, position: i64) -> vec[i64]:
    due = schrage.due[schrage.order[position]]
    block = schrage.order[schrage.block_openings()[position] : position]
    return vec[i64]([job for job in block if schrage.due[job] > due])
