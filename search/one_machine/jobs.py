"""The data that every one-machine algorithm works on, and what a feasibility test answers."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from dueline.engine.graphs import Adjacency
from dueline.engine.vectors import INFINITY, filled

FITS: Final = 0
CLASHES: Final = 1
OPEN: Final = 2


@final
class FitVerdict:
    """Can every job meet its due date?

    FITS: yes, in the order `jobs`. CLASHES: no, even `jobs` alone are late by `excess` or more.
    OPEN: the budget ran out, and `jobs` are those that gave trouble.
    """

    def __init__(self, kind: i64, jobs: vec[i64], excess: i64 = 1) -> None:
        self.kind = kind
        self.jobs = jobs
        self.excess = excess


def picked(values: vec[i64], places: vec[i64]) -> vec[i64]:
    """The values at these places."""
    found = filled(len(places), 0)
    for index in range(len(places)):
        found[index] = values[places[index]]
    return found


def marked(flags: vec[i64]) -> vec[i64]:
    """The places whose flag is not 0, in rising order."""
    places = vec[i64]()
    for index in range(len(flags)):
        if flags[index] != 0:
            places = append(places, index)
    return places


def flags_of(places: vec[i64], size: i64) -> vec[i64]:
    """The inverse of `marked`."""
    flags = filled(size, 0)
    for place in places:
        flags[place] = 1
    return flags


@final
class Jobs:
    """Releases, durations and due dates, and arcs: job `before[k]` ends before job `after[k]` starts.

    Jobs are numbered so that every arc goes up. The vectors are shared between instances, never changed.
    """

    def __init__(
        self, release: vec[i64], duration: vec[i64], due: vec[i64], before: vec[i64], after: vec[i64]
    ) -> None:
        self.size: i64 = len(duration)
        self.release = release
        self.duration = duration
        self.due = due
        self.before = before
        self.after = after
        self.has_arcs = len(before) > 0

    def with_windows(self, release: vec[i64], due: vec[i64]) -> Jobs:
        return Jobs(release, self.duration, due, self.before, self.after)

    def successors(self) -> Adjacency:
        return Adjacency(self.size, self.before, self.after)

    def predecessors(self) -> Adjacency:
        return Adjacency(self.size, self.after, self.before)

    def subset(self, members: vec[i64]) -> Jobs:
        """These jobs, given in rising order, with the arcs between them."""
        before, after = vec[i64](), vec[i64]()
        if self.has_arcs:
            place = filled(self.size, -1)
            for index in range(len(members)):
                place[members[index]] = index
            for arc in range(len(self.before)):
                if place[self.before[arc]] >= 0 and place[self.after[arc]] >= 0:
                    before = append(before, place[self.before[arc]])
                    after = append(after, place[self.after[arc]])
        release, due = picked(self.release, members), picked(self.due, members)
        return Jobs(release, picked(self.duration, members), due, before, after)

    def mirrored(self) -> Jobs:
        """The same problem with time running backwards. Job j becomes job size - 1 - j."""
        last = self.size - 1
        release, duration, due = filled(self.size, 0), filled(self.size, 0), filled(self.size, 0)
        for job in range(self.size):
            release[last - job] = -self.due[job]
            duration[last - job] = self.duration[job]
            due[last - job] = -self.release[job]
        return Jobs(release, duration, due, self.reflected(self.after), self.reflected(self.before))

    def reflected(self, jobs: vec[i64]) -> vec[i64]:
        """An order or a set of jobs of the mirror, as one of this problem."""
        count = len(jobs)
        found = filled(count, 0)
        for index in range(count):
            found[count - 1 - index] = self.size - 1 - jobs[index]
        return found

    def prefers_mirror(self) -> bool:
        """Dispatching works best when the releases are spread wider than the due dates."""
        return _spread(self.release) < _spread(self.due)

    def tightened(self) -> Jobs:
        """With releases pushed forwards and due dates backwards along the arcs. No lateness changes."""
        if not self.has_arcs:
            return self
        release, due, successors = self.release[:], self.due[:], self.successors()
        for job in range(self.size):
            for arc in range(successors.first[job], successors.first[job + 1]):
                later = successors.nodes[arc]
                release[later] = max(release[later], release[job] + self.duration[job])
        for job in range(self.size - 1, i64(-1), -1):
            for arc in range(successors.first[job], successors.first[job + 1]):
                later = successors.nodes[arc]
                due[job] = min(due[job], due[later] - self.duration[later])
        return self.with_windows(release, due)

    def with_causes(self, members: vec[i64], tight: Jobs) -> vec[i64]:
        """These jobs in rising order, with those that gave them the windows they have in `tight`."""
        flags = flags_of(members, self.size)
        if self.has_arcs:
            _flag_causes(flags, self, tight)
            mirror_flags = flags_of(self.reflected(members), self.size)
            _flag_causes(mirror_flags, self.mirrored(), tight.mirrored())
            for job in self.reflected(marked(mirror_flags)):
                flags[job] = 1
        return marked(flags)

    def starts(self, order: vec[i64]) -> vec[i64]:
        """The start of each job when they run in this order, each as early as it can."""
        starts = filled(self.size, 0)
        time: i64 = -INFINITY
        for job in order:
            time = max(time, self.release[job])
            starts[job] = time
            time += self.duration[job]
        return starts

    def lateness(self, order: vec[i64]) -> i64:
        """The maximum lateness of this order."""
        worst: i64 = -INFINITY
        time: i64 = -INFINITY
        for job in order:
            time = max(time, self.release[job]) + self.duration[job]
            worst = max(worst, time - self.due[job])
        return worst


def independent_jobs(releases: list[int], durations: list[int], dues: list[int]) -> Jobs:
    return Jobs(vec[i64](releases), vec[i64](durations), vec[i64](dues), vec[i64](), vec[i64]())


def _spread(values: vec[i64]) -> i64:
    low: i64 = INFINITY
    high: i64 = -INFINITY
    for value in values:
        low, high = min(low, value), max(high, value)
    return high - low


def _flag_causes(flags: vec[i64], jobs: Jobs, tight: Jobs) -> None:
    """Flag the chain of predecessors behind each flagged job's raised release."""
    predecessors = jobs.predecessors()
    for job in range(jobs.size - 1, i64(-1), -1):
        if flags[job] != 0 and tight.release[job] > jobs.release[job]:
            for arc in range(predecessors.first[job], predecessors.first[job + 1]):
                earlier = predecessors.nodes[arc]
                if tight.release[earlier] + jobs.duration[earlier] == tight.release[job]:
                    flags[earlier] = 1
                    break
