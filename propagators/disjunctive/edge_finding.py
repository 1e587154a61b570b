"""Edge-Finding: a task that cannot run before or among a set of tasks runs after all of them.

For a set S, est(S) is its earliest start, lct(S) its latest end, and p(S) its total length. It cannot be
finished before ect(S), the greatest est(T) + p(T) of any subset T.

Rule        If est(S + k) + p(S) + p(k) > lct(S), then S and k together overrun the deadline of S. Whichever
            task ends last ends after that deadline, and only k may.
Deduction   So k follows all of S, and starts no earlier than ect(S). If ect(S) > lct(S), S is overloaded,
            and the rule fails.
Example     a and b take 3 each within [1, 9], and k takes 4 from time 0 on. It could precede either of the
            two, but 0 + 6 + 4 > 9. So k follows both, and starts at 1 + 6 = 7 or later.
Cost        O(n²) a pass here. `edge_finding_tree.py` takes O(n log n), which pays on large machines.
Source      Carlier and Pinson (1989). The two scans are Nuijten's (1994); Lazarev (2019), algorithm 3.3.

Corner cases:
- This raises starts only. The same code, run on mirrored time, lowers ends.
- A task that may be absent is never in S. It can be k, and is made absent if the delay leaves it no room.
- A task of varying length counts with its shortest. One of length 0 needs no special care.
- One pass need not reach the fixpoint. The store runs the rule again after its own deductions.
"""

from typing import final

from mypy_extensions import i64

from dueline.engine.propagator import COSTLY
from dueline.engine.store import DomainStore
from dueline.engine.vectors import INFINITY, filled
from dueline.propagators.activities import Activities
from dueline.propagators.disjunctive.rule import DisjunctiveRule


class EdgeFinding(DisjunctiveRule):
    """The reason for a deduction, which is the same however the deduction was found.

    A deduction notes three times. S is the tasks inside [`begin`, `end`], a window that k would overfill.
    T is those of them that start from `inner_begin` on; they are the ones that k has to wait for.
    """

    def explain_delay(
        self, activity: i64, start: i64, begin: i64, end: i64, inner_begin: i64, event: i64
    ) -> None:
        """The weaker the reason, the more the clause learnt from it prunes, so all slack is given away."""
        snapshot, members = self.snapshot, self.members
        work = self.gather(activity, begin, end, event) + snapshot.activities.length[activity]
        overrun = begin + work - end
        slack = self._drop_outer_tasks(inner_begin, overrun - 1)  # to overrun by one unit is enough
        inner_start = max(begin, start - self._inner_work(inner_begin))
        for at in range(0, members.size, 2):
            member, est = members.items[at], members.items[at + 1]
            snapshot.because_present(member)
            snapshot.because_starts_from(member, inner_start if est >= inner_begin else begin)
            snapshot.because_ends_by(member, end + slack)
        snapshot.because_starts_from(activity, begin)

    def _drop_outer_tasks(self, inner_begin: i64, slack: i64) -> i64:
        """Remove members outside T for as long as the slack covers their length. Returns what is left."""
        members, length = self.members, self.snapshot.activities.length
        gathered = members.size
        members.size = 0
        for at in range(0, gathered, 2):
            member, est = members.items[at], members.items[at + 1]
            if est < inner_begin and length[member] <= slack:
                slack -= length[member]
            else:
                members.push_pair(member, est)
        return slack

    def _inner_work(self, inner_begin: i64) -> i64:
        """p(T)."""
        members, length = self.members, self.snapshot.activities.length
        work: i64 = 0
        for at in range(0, members.size, 2):
            member, est = members.items[at], members.items[at + 1]
            if est >= inner_begin:
                work += length[member]
        return work


@final
class QuadraticEdgeFinding(EdgeFinding):
    """Tries each task's deadline as lct(S). The tasks that must end by then are called inside.

    Tasks go by rank, in order of earliest start. The only sets worth trying as S are the inside tasks from
    some rank on, so one scan down the ranks finds every ect(S), and one scan up finds every k.
    """

    def __init__(self, store: DomainStore, activities: Activities, name: str) -> None:
        super().__init__(store, activities, name, COSTLY)
        self.deadline = filled(activities.count, 0)  # by rank: lct; infinite if the task may be absent
        self.ect_from = filled(activities.count, 0)  # by rank: the ect of the inside tasks from it on

    def propagate(self) -> bool:
        longest = self._load()
        for rank in range(self.snapshot.size):
            end = self.deadline[rank]
            if end == INFINITY:
                continue
            work = self._find_earliest_ends(end)
            room = end - self.ect_from[0]
            if room < 0:
                return self.overloaded(self._inner_begin(0), end)
            if room < longest and not self._delay_outside_tasks(end, work):
                return False
        return True

    def _load(self) -> i64:
        """Take the snapshot. Returns the greatest length: with that much room to spare, every k fits."""
        snapshot, deadline = self.snapshot, self.deadline
        snapshot.load()
        longest: i64 = 0
        for rank in range(snapshot.size):
            deadline[rank] = snapshot.lct[rank] if snapshot.sure[rank] else INFINITY
            longest = max(longest, snapshot.length[rank])
        return longest

    def _find_earliest_ends(self, end: i64) -> i64:
        """The scan down: fill `ect_from`, and return the total length of the inside tasks.

        Whether a task is inside is as good as random, so a mask stands in for the branch
        `if deadline[rank] <= end`. An outside task adds no work, and its term is too low to be the maximum.
        """
        snapshot, deadline, ect_from = self.snapshot, self.deadline, self.ect_from
        est, length = snapshot.est, snapshot.length
        work: i64 = 0
        ect: i64 = -INFINITY
        for rank in range(snapshot.size - 1, i64(-1), -1):
            if_outside = _mask_if_negative(end - deadline[rank])
            work += length[rank] & ~if_outside
            ect = max(ect, est[rank] + work - (INFINITY & if_outside))
            ect_from[rank] = ect
        snapshot.meter.spend(snapshot.size)
        return work

    def _delay_outside_tasks(self, end: i64, work: i64) -> bool:
        """The scan up: try each outside task as k. `work` is the length of the inside tasks yet to come."""
        snapshot, deadline, ect_from = self.snapshot, self.deadline, self.ect_from
        est, length = snapshot.est, snapshot.length
        # Of the sets that open before the current rank, the one that leaves the least room.
        fullest_begin: i64 = 0
        fullest_end: i64 = -INFINITY
        for rank in range(snapshot.size):
            if est[rank] >= ect_from[0]:
                break  # all the rest start late enough already
            if deadline[rank] <= end:
                if est[rank] + work >= fullest_end:
                    fullest_begin = est[rank]
                    fullest_end = est[rank] + work
                work -= length[rank]
            elif fullest_end + length[rank] > end:
                # S opens before k. Then k ends after the deadline, and so follows every inside task.
                if not self.delay(rank, ect_from[0], fullest_begin, end, self._inner_begin(0)):
                    return False
            elif est[rank] + work + length[rank] > end and ect_from[rank] > est[rank]:
                # k opens the window itself, and S is the inside tasks of higher rank.
                if not self.delay(rank, ect_from[rank], est[rank], end, self._inner_begin(rank)):
                    return False
        snapshot.meter.spend(snapshot.size)
        return True

    def _inner_begin(self, rank: i64) -> i64:
        """est(T), for the smallest T that gives `ect_from[rank]`. By bisection, as `ect_from` never rises."""
        low, high = rank, self.snapshot.size - 1
        while low < high:
            middle = (low + high + 1) >> 1
            if self.ect_from[middle] == self.ect_from[rank]:
                low = middle
            else:
                high = middle - 1
        return self.snapshot.est[low]


def _mask_if_negative(number: i64) -> i64:
    """All ones if the number is negative, else all zeros: `value & mask` is then the value or 0."""
    return number >> 63
