"""The timetable, or the machines that show there is none.

Every machine is busy in the middle slot, so each needs a job of its own there. That is also enough. With
the jobs of five operations among those chosen, the other two operations of each machine are an edge of a
graph on the jobs with degrees up to 4. Its edges split into two sets of directed paths and cycles: an arc
of one set fills slots 1 and 2 of its machine, an arc of the other slots 4 and 5.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

from dueline.classic.no_idle.matching import Matching
from dueline.classic.pace import Pace
from dueline.instances.errors import ModelError

SLOTS, OPERATIONS = 5, 3


class Timetable(NamedTuple):
    """`rows` gives each machine's job in each of the five slots, with None where it is off.

    If there is no timetable, `rows` is None, and the machines at the positions `blocked` have fewer
    distinct jobs among them than their number.
    """

    rows: list[tuple[Hashable, ...]] | None
    blocked: tuple[int, ...] = ()


def five_slot_timetable(prescriptions: Iterable[Iterable[Hashable]]) -> Timetable:
    """Give each machine three slots in a row, out of five, so that no job is on two machines at once.

    A prescription lists the jobs of one machine's three operations, in any order and with repeats. A job
    may have five operations at most. O(l²) at worst for l machines.
    """
    triples = [tuple(prescription) for prescription in prescriptions]
    for position, triple in enumerate(triples):
        if len(triple) != OPERATIONS or None in triple:
            raise ModelError(f"prescription {position} must name {OPERATIONS} jobs, not {triple!r}")
    degrees = Counter(job for triple in triples for job in triple)
    for job, degree in degrees.items():
        if degree > SLOTS:
            raise ModelError(f"job {job!r} has {degree} operations, but there are only {SLOTS} slots")
    jobs = list(degrees)
    number = {job: index for index, job in enumerate(jobs)}
    slots, blocked = assign_slots([[number[job] for job in triple] for triple in triples], len(jobs), Pace())
    if blocked:
        return Timetable(None, tuple(blocked))
    rows = (dict(zip(places, triple, strict=True)) for places, triple in zip(slots, triples, strict=True))
    return Timetable([tuple(map(row.get, range(SLOTS))) for row in rows])


def assign_slots(
    triples: Sequence[Sequence[int]], jobs: int, pace: Pace
) -> tuple[list[list[int]], list[int]]:
    """The slot, from 0, of each operation of each machine; or else the machines that are blocked."""
    matching = Matching(triples, jobs, pace)
    if blocked := matching.cover_machines():
        return [], blocked
    matching.cover_jobs_of_degree(SLOTS)
    pairs = []  # the positions, in each triple, of the two operations outside the middle slot
    for triple, job in pace.over(zip(triples, matching.job_of, strict=True)):
        middle = triple.index(job)
        pairs.append([position for position in range(OPERATIONS) if position != middle])
    edges = [(triple[a], triple[b]) for triple, (a, b) in zip(triples, pairs, strict=True)]
    forwards = _balanced(edges, jobs, pace)
    # A job now has at most two arcs out and two in. Balancing once more, between a copy of it for each
    # kind, sends the two of a kind in opposite directions: into different halves of the day.
    arcs = [
        (a, jobs + b) if forward else (b, jobs + a) for (a, b), forward in zip(edges, forwards, strict=True)
    ]
    slots = []
    for pair, forward, early in pace.over(zip(pairs, forwards, _balanced(arcs, 2 * jobs, pace), strict=True)):
        tail, head = pair if forward else pair[::-1]
        places = [SLOTS // 2] * OPERATIONS
        places[tail], places[head] = (0, 1) if early else (3, 4)
        slots.append(places)
    return slots, []


def _balanced(edges: list[tuple[int, int]], vertices: int, pace: Pace) -> list[bool]:
    """Whether each edge points forwards, such that in-degree and out-degree differ by 1 at most."""
    incident: list[list[int]] = [[] for _ in pace.over(range(vertices))]
    for edge, ends in enumerate(pace.over(edges)):
        for vertex in ends:
            incident[vertex].append(edge)
    forwards = [False] * len(edges)

    def walk(vertex: int) -> None:
        while incident[vertex]:
            pace.tick()
            edge = incident[vertex].pop()
            forwards[edge] = edges[edge][0] == vertex
            vertex = sum(edges[edge]) - vertex
            incident[vertex].remove(edge)

    # A trail from an odd vertex ends at another. After those, every trail is closed.
    for vertex in pace.over(range(vertices)):
        if len(incident[vertex]) % 2:
            walk(vertex)
    for vertex in pace.over(range(vertices)):
        walk(vertex)
    return forwards
