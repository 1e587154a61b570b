"""Guarded dispatch: Schrage's rule, looking ahead so as not to start a job that blocks a more urgent one."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.graphs import Adjacency
from dueline.engine.vectors import INFINITY, Heap, filled
from dueline.search.one_machine.effort import STEPS_PER_DISPATCH, Effort
from dueline.search.one_machine.jobs import picked
from dueline.search.one_machine.ranked import Ranked

_CANDIDATES: Final = 8


@final
class _Backlog:
    """The unfinished jobs, by rank, and the latest time at which they could begin in that order.

    A tree over the ranks: node v holds its jobs' work at 2v and their latest beginning at 2v + 1.
    """

    def __init__(self, ranked: Ranked, allowance: i64) -> None:
        leaves: i64 = 1
        while leaves < ranked.size:
            leaves *= 2
        self._leaves = leaves
        self._tree = filled(4 * leaves, 0)
        for rank in range(leaves):
            self._tree[2 * (leaves + rank) + 1] = INFINITY
        for rank in range(ranked.size):
            self._tree[2 * (leaves + rank)] = ranked.duration[rank]
            self._tree[2 * (leaves + rank) + 1] = ranked.due[rank] + allowance - ranked.duration[rank]
        for node in range(leaves - 1, i64(0), -1):
            self._join(node)

    def _join(self, node: i64) -> None:
        tree, left = self._tree, 4 * node
        tree[2 * node] = tree[left] + tree[left + 2]
        tree[2 * node + 1] = min(tree[left + 1], tree[left + 3] - tree[left])

    def finish(self, rank: i64) -> None:
        tree, node = self._tree, self._leaves + rank
        tree[2 * node], tree[2 * node + 1] = 0, INFINITY
        while node > 1:
            node >>= 1
            self._join(node)

    def latest_beginning(self) -> i64:
        return self._tree[3]

    def latest_beginning_before(self, rank: i64) -> i64:
        """The same for the jobs of lower rank only."""
        tree, node = self._tree, self._leaves + rank
        latest: i64 = INFINITY
        while node > 1:
            if node & 1:
                latest = min(tree[2 * node - 1], latest - tree[2 * node - 2])
            node >>= 1
        return latest


@final
class GuardedDispatch:
    """Aims at a maximum lateness of `allowance`, which should be the preemptive bound or more.

    A job may start only if the unfinished jobs due before it could all follow it in time. If the most
    urgent released job may not, the next few are tried, and then the machine waits for the next release.
    O(n log n). The order keeps every arc; it may miss the aim, but on large random instances it rarely does.
    """

    def __init__(self, ranked: Ranked, allowance: i64, effort: Effort) -> None:
        jobs = ranked.jobs
        ranks = ranked.ranks() if jobs.has_arcs else vec[i64]()
        self._ranked = ranked
        self._effort = effort
        self._backlog = _Backlog(ranked, allowance)
        effort.meter.spend(jobs.size * STEPS_PER_DISPATCH)
        self._ready = Heap(jobs.size)
        self._passed_over = filled(_CANDIDATES, 0)
        self._successors = Adjacency(len(ranks), picked(ranks, jobs.before), picked(ranks, jobs.after))
        self._awaited = filled(len(ranks), 1)  # a job awaits its release and each of its predecessors
        for job in jobs.after:
            self._awaited[ranks[job]] += 1

    def order(self) -> vec[i64]:
        ranked = self._ranked
        size, times = ranked.size, ranked.arrival_times
        order = filled(size, 0)
        placed: i64 = 0
        arrived: i64 = 0
        time: i64 = -INFINITY
        while placed < size:
            self._effort.meter.spend(STEPS_PER_DISPATCH)
            next_arrival: i64 = times[arrived] if arrived < size else INFINITY
            if next_arrival <= time:
                self._admit(ranked.arrivals[arrived])
                arrived += 1
                continue
            rank = self._choose(time, next_arrival)
            if rank < 0:
                time = next_arrival
                continue
            order[placed] = ranked.job[rank]
            placed += 1
            time += ranked.duration[rank]
            if arrived < size:  # after the last release no job is held back
                self._backlog.finish(rank)
            if ranked.jobs.has_arcs:
                for arc in range(self._successors.first[rank], self._successors.first[rank + 1]):
                    self._admit(self._successors.nodes[arc])
        return order

    def _admit(self, rank: i64) -> None:
        if self._ranked.jobs.has_arcs:
            self._awaited[rank] -= 1
            if self._awaited[rank] > 0:
                return
        self._ready.push(rank, rank)

    def _choose(self, time: i64, next_arrival: i64) -> i64:
        """Take the job to start now out of the ready ones; -1 to wait."""
        ready, backlog, duration = self._ready, self._backlog, self._ranked.duration
        if ready.size == 0:
            return -1
        if time + duration[ready.keys[0]] <= next_arrival:
            return ready.pop()
        chosen: i64 = -1
        passed: i64 = 0
        while chosen < 0 and passed < _CANDIDATES and ready.size > 0:
            rank = ready.pop()
            if time + duration[rank] <= backlog.latest_beginning_before(rank):
                chosen = rank
            else:
                self._passed_over[passed] = rank
                passed += 1
        for index in range(passed):
            ready.push(self._passed_over[index], self._passed_over[index])
        self._effort.meter.spend(passed * STEPS_PER_DISPATCH)
        return ready.pop() if chosen < 0 and next_arrival > backlog.latest_beginning() else chosen
