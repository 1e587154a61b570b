"""Schrage's rule, and what can be read off its schedule."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.meter import Meter
from dueline.engine.vectors import INFINITY, filled
from dueline.search.one_machine.effort import STEPS_PER_DISPATCH
from dueline.search.one_machine.jobs import Jobs
from dueline.search.one_machine.tournament import Tournament


@final
class Schrage:
    """Whenever the machine is free, run the released job that is due first; on a tie, the longest.

    The makespan is optimal and the lateness is within the longest duration of the optimum (Schrage 1971;
    Carlier 1982). On tightened windows the order keeps every arc. A job costs O(log n), and after
    `set_window` only the part of the schedule that the change can reach is dispatched again.
    """

    def __init__(self, jobs: Jobs, meter: Meter) -> None:
        self.size = jobs.size
        self.release = jobs.release[:]
        self.duration = jobs.duration
        self.due = jobs.due[:]
        self.order = filled(jobs.size, 0)  # valid up to `placed`, like `ends`
        self.ends = filled(jobs.size, 0)
        self.placed: i64 = 0
        self._position = filled(jobs.size, -1)
        self._waiting = Tournament(jobs.duration)  # by release
        self._ready = Tournament(jobs.duration)  # by due date
        self._meter = meter

        for job in range(jobs.size):
            self._waiting.put(job, jobs.release[job])
            meter.spend(STEPS_PER_DISPATCH)

    def set_window(self, job: i64, release: i64, due: i64) -> None:
        if release == self.release[job] and due == self.due[job]:
            return
        keep = self.placed if self._position[job] < 0 else self._position[job]
        if release < self.release[job] or due < self.due[job]:
            # The job may now win any choice made after its release.
            while keep > 0 and self._start_at(keep - 1) >= release:
                keep -= 1
        self._rewind(keep)
        self.release[job], self.due[job] = release, due
        self._ready.remove(job)
        self._waiting.put(job, release)

    def complete(self) -> vec[i64]:
        """The whole order. The vector is overwritten by later calls."""
        self.run_until_late(INFINITY)
        return self.order

    def run_until_late(self, allowance: i64) -> i64:
        """Go on until a job is later than `allowance`, and give its position; -1 if none is."""
        if self.placed > 0 and self.lateness_at(self.placed - 1) > allowance:
            return self.placed - 1
        while self.placed < self.size:
            self._place_next()
            if self.lateness_at(self.placed - 1) > allowance:
                return self.placed - 1
        return -1

    def lateness_at(self, position: i64) -> i64:
        return self.ends[position] - self.due[self.order[position]]

    def latest_position(self) -> i64:
        """The first position at which the complete schedule reaches its maximum lateness."""
        worst: i64 = 0
        for position in range(self.size):
            if self.lateness_at(position) > self.lateness_at(worst):
                worst = position
        return worst

    def block_openings(self) -> vec[i64]:
        """For each position, the last one up to it that starts before any later job is released."""
        openings = filled(self.size, 0)
        release: i64 = INFINITY
        for position in range(self.size - 1, i64(-1), -1):
            release = min(release, self.release[self.order[position]])
            if self._start_at(position) <= release:
                openings[position] = position
        for position in range(1, self.size):
            openings[position] = max(openings[position], openings[position - 1])
        return openings

    def block_bound(self) -> i64:
        """The lower bound of McMahon and Florian (1975) from the complete schedule, in O(n).

        The jobs of a block cannot end sooner than they do here, and the last of them is due no later
        than all. To end with a job due later than the present last one takes idle time: one unit more.
        """
        openings = self.block_openings()
        idle: i64 = 0 if 0 in self.duration else 1  # a job of length 0 moves without leaving a gap
        bound: i64 = -INFINITY
        last_due: i64 = -INFINITY
        for position in range(self.size):
            job = self.order[position]
            due = self.due[job]
            last_due = due if openings[position] == position else max(last_due, due)
            block = self.ends[position] - last_due + (idle if due < last_due else 0)
            bound = max(bound, max(block, self.release[job] + self.duration[job] - due))
        self._meter.spend(STEPS_PER_DISPATCH + 4 * self.size)
        return bound

    def _start_at(self, position: i64) -> i64:
        return self.ends[position] - self.duration[self.order[position]]

    def _rewind(self, keep: i64) -> None:
        while self.placed > keep:
            self.placed -= 1
            job = self.order[self.placed]
            self._position[job] = -1
            self._ready.put(job, self.due[job])
            self._meter.spend(STEPS_PER_DISPATCH)

    def _place_next(self) -> None:
        waiting, ready = self._waiting, self._ready
        time: i64 = self.ends[self.placed - 1] if self.placed > 0 else -INFINITY
        while True:
            self._meter.spend(STEPS_PER_DISPATCH)
            if ready.least_key() == INFINITY:
                time = max(time, waiting.least_key())
            if waiting.least_key() <= time:
                job = waiting.winner()
                waiting.remove(job)
                ready.put(job, self.due[job])
                continue
            job = ready.winner()
            ready.remove(job)
            if self.release[job] <= time:
                break
            waiting.put(job, self.release[job])  # it was ready only before a rewind
        self.order[self.placed], self.ends[self.placed] = job, time + self.duration[job]
        self._position[job] = self.placed
        self.placed += 1
