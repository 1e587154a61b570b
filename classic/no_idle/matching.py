"""A different job for each machine, to run in the middle slot."""

from collections.abc import Callable, Sequence

from dueline.classic.pace import Pace

FREE = -1


class Matching:
    """`job_of` and `machine_of` hold each side's partner, or FREE. One search costs O(l) for l machines."""

    def __init__(self, prescriptions: Sequence[Sequence[int]], jobs: int, pace: Pace) -> None:
        self._prescriptions = prescriptions
        self._pace = pace
        self.job_of = [FREE] * len(prescriptions)
        self.machine_of = [FREE] * jobs

    def cover_machines(self) -> list[int]:
        """Match every machine. If that fails, return machines that hold fewer jobs than their number."""
        for machine in range(len(self.job_of)):
            blocked = self._augment(machine, self._prescriptions, self.job_of, self.machine_of, _nobody)
            if blocked:
                return sorted(blocked)
        return []

    def cover_jobs_of_degree(self, degree: int) -> None:
        """Match every job with this many operations in place of one with fewer; no machine is let go.

        Such a job is always in reach: jobs of five operations outnumber no set of machines that holds them.
        """
        hosts: list[list[int]] = [[] for _ in self.machine_of]
        for machine, jobs in enumerate(self._pace.over(self._prescriptions)):
            for job in jobs:
                hosts[job].append(machine)
        for job, machines in enumerate(hosts):
            if len(machines) == degree and self.machine_of[job] == FREE:
                self._augment(job, hosts, self.machine_of, self.job_of, lambda j: len(hosts[j]) < degree)

    def _augment(
        self,
        root: int,
        neighbours: Sequence[Sequence[int]],
        partner_of_own: list[int],
        partner_of_other: list[int],
        spare: Callable[[int], bool],
    ) -> list[int]:
        """Flip an alternating path from `root` to a vertex that is free or has a `spare` partner.

        If there is none, return the vertices of the root's side that were reached.
        """
        reached, came_from = [root], dict[int, int]()
        for vertex in self._pace.over(reached, 2):
            for other in neighbours[vertex]:
                if other in came_from:
                    continue
                came_from[other] = vertex
                partner = partner_of_other[other]
                if partner != FREE and not spare(partner):
                    reached.append(partner)
                    continue
                if partner != FREE:
                    partner_of_own[partner] = FREE
                _flip(other, came_from, partner_of_own, partner_of_other)
                return []
        return reached


def _nobody(vertex: int) -> bool:
    return False


def _flip(
    other: int, came_from: dict[int, int], partner_of_own: list[int], partner_of_other: list[int]
) -> None:
    while other != FREE:
        vertex = partner_of_other[other] = came_from[other]
        partner_of_own[vertex], other = other, partner_of_own[vertex]
