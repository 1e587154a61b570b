"""Energy rows lifted by an edge-finding deduction (Sadykov 2008; Lazarev 2019, section 4.4)."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from dueline.classic.late_jobs.energy import Cut, energy_row
from dueline.classic.late_jobs.jobs import window_columns
from dueline.instances.errors import ModelError


def edge_finding_cut(
    releases: Iterable[int], durations: Iterable[int], dues: Iterable[int], selected: Iterable[int]
) -> Cut | None:
    """A valid cut that the selected jobs violate, or None, which says nothing about their feasibility.

    If a set of jobs on time makes job k start no earlier than C, then k counts in the energy rows that
    begin at C. The cut is such a row, loosened by C - r_k for each job of the set that is late. O(n^3).
    """
    r, p, d = window_columns(releases, durations, dues)
    jobs = set(selected)
    if strays := jobs.difference(range(len(p))):
        raise ModelError(f"selected holds {min(strays, key=repr)!r}, which is not the index of a job")
    return lifted_cut(r, p, d, jobs, lambda: None)


def lifted_cut(
    releases: list[int], durations: list[int], dues: list[int], selected: set[int], check: Callable[[], None]
) -> Cut | None:
    """`edge_finding_cut` on checked data, calling `check` as it goes."""
    windows = _Windows(releases, durations, dues)
    jobs = sorted(selected, key=lambda job: (releases[job], job))
    for due in sorted({dues[job] for job in jobs}):
        later = [job for job in jobs if dues[job] > due]
        for job, leaders, start in windows.deductions(jobs, due):
            check()
            end = windows.overloaded_end(later, job, start)
            if end is not None:
                cut = windows.cut(job, leaders, start, end)
                if cut.forbids(jobs):
                    return cut
        check()
    return None


class _Windows:
    def __init__(self, releases: Sequence[int], durations: Sequence[int], dues: Sequence[int]) -> None:
        self.r, self.p, self.d = releases, durations, dues

    def earliest_end(self, by_release: list[int]) -> int:
        end = self.r[by_release[0]]
        for job in by_release:
            end = max(end, self.r[job]) + self.p[job]
        return end

    def deductions(self, jobs: list[int], due: int) -> Iterator[tuple[int, list[int], int]]:
        """(k, leaders, C): job k must follow the leaders, all due by `due`, which end no earlier than C."""
        r, p = self.r, self.p
        early = [job for job in jobs if self.d[job] <= due]
        finish, work = self.earliest_end(early), sum(p[job] for job in early)
        seen, reach, reach_from = 0, None, 0
        for job in jobs:
            if self.d[job] <= due:
                if reach is None or r[job] + work > reach:
                    reach, reach_from = r[job] + work, seen
                work -= p[job]
                seen += 1
            elif r[job] < finish and (reach is None or reach < finish):
                if r[job] + p[job] + work > due:
                    yield job, early[seen:], finish
                elif reach is not None and reach + p[job] > due:
                    yield job, early[reach_from:], finish

    def overloaded_end(self, later: list[int], pushed: int, start: int) -> int | None:
        """A time by which the jobs due later have more to do from `start` than fits. It sweeps backwards."""
        p, d = self.p, self.d
        inside = {job: p[job] - (0 if job == pushed else max(0, start - self.r[job])) for job in later}
        events = []
        for job, length in inside.items():
            if length > 0:
                events += [(d[job], 0), (d[job] - p[job] + length, 1), (d[job] - p[job], -1)]
        events.sort(reverse=True)
        load, slope, previous = sum(max(0, length) for length in inside.values()), 0, 0
        for time, change in events:
            if time <= max(start, d[pushed] - p[pushed]):
                break
            load -= slope * (previous - time)
            if load > time - start:
                return time
            slope, previous = slope + change, time
        return None

    def cut(self, pushed: int, leaders: list[int], start: int, end: int) -> Cut:
        terms, room = energy_row(self.r, self.p, self.d, start, end)
        delay = start - self.r[pushed]
        terms[pushed] = max(0, self.p[pushed] - max(0, self.d[pushed] - end))
        terms.update(dict.fromkeys(leaders, delay))
        return Cut(terms, room + delay * len(leaders))
