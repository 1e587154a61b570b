"""Readers of job, flow, open and flexible shops. Task J3.2 is the second operation of the third job."""

from collections.abc import Sequence
from itertools import pairwise

from dueline.instances.formats.options import OVERTAKING
from dueline.instances.formats.text.lines import Lines, is_number
from dueline.instances.model import Model
from dueline.instances.shops import shop

Route = list[dict[int, int]]
"""The operations of a job: for each, its duration on every machine that can run it."""

END_OF_JOB = [-1, -1]


def read_job_shop(lines: Lines, *, ragged: bool = True) -> list[Model]:
    """`jobs machines`, then a line of `machine duration` pairs for each job; or OR-Library's many such.

    Unless the file may be `ragged`, a job has as many pairs as there are machines, or else an end mark.
    """
    names = {at: row[1] for at, row in enumerate(lines.rows) if len(row) == 2 and row[0] == "instance"}
    if not names:
        lines.skip_words()
        model = _job_shop(lines, lines.source.stem, ragged)
        lines.expect_end(f"its {len(model.jobs)} jobs")
        return [model]
    models = []
    for at, following in pairwise([*names, len(lines.rows)]):
        lines.at = at
        while not lines.done and not all(map(is_number, lines.rows[lines.at])):
            lines.at += 1  # the description, which may begin with a number
        models.append(_job_shop(lines, names[at], ragged))
        lines.skip_words()
        if lines.at < following:
            lines.expect_end(f"the jobs of {names[at]}")
    return models


def _job_shop(lines: Lines, name: str, ragged: bool) -> Model:
    jobs, machines = _sizes(lines)
    routes = []
    uneven: list[int] = []
    seen: set[int] = set()
    for job in range(1, jobs + 1):
        numbers = lines.integers(f"job {job} of {jobs}", minimum=-1)
        if numbers[-2:] == END_OF_JOB and len(numbers) % 2 == 0:
            del numbers[-2:]
        elif len(numbers) != 2 * machines:
            # If only the very end of the file is uneven, it may have been cut there.
            may_be_cut = not uneven and lines.done and not lines.is_terminated
            if len(numbers) % 2 or may_be_cut or not ragged:
                raise lines.fault(
                    f"expected {machines} pairs of machine and duration for job {job}, but found "
                    f"{len(numbers)} numbers" + ("" if len(numbers) % 2 else "; if that is all, add -1 -1")
                )
            uneven.append(job)
        seen.update(numbers[::2])
        if -1 in numbers or max(seen, default=0) > machines or {0, machines} <= seen:
            raise lines.fault(f"machines run from 0 to {machines - 1}, and no number may be negative")
        routes.append([{host: time} for host, time in zip(numbers[::2], numbers[1::2], strict=True)])
    model = _shop(name, machines, routes, first=1 if machines in seen else 0)
    if uneven:
        model.notes.append(
            "read as a job shop whose jobs differ in length, each on one line: the first with other than "
            f"{machines} operations is job {uneven[0]}"
        )
    return model


def read_taillard(lines: Lines) -> list[Model]:
    """Taillard's job shops: sizes and seeds, a matrix of times, and a matrix of machines."""
    return _captioned_shops(lines, ordered=True)


def read_open_shop(lines: Lines) -> list[Model]:
    """`jobs machines`, perhaps after a line of bounds, then a row of durations for each job."""
    if lines.at_words:
        return _captioned_shops(lines, ordered=False)
    if _starts_with_bounds(lines.rows):
        lines.take("the bounds")
    jobs, machines = _sizes(lines)
    times = _matrix(lines, jobs, machines, "job")
    lines.expect_end(f"its {jobs} jobs")
    return [_shop(lines.source.stem, machines, _in_machine_order(times), ordered=False)]


def _starts_with_bounds(rows: list[list[str]]) -> bool:
    if len(rows) < 2 or len(rows[0]) != 2 or len(rows[1]) != 2:
        return False
    return rows[0][1].startswith("*") or (rows[0][1] != "2" and rows[1][0] == str(len(rows) - 2))


def read_flow_shop(lines: Lines) -> list[Model]:
    """Taillard's flow shops, with a row of durations for each machine. Jobs may overtake each other."""
    models: list[Model] = []
    captioned = lines.at_words
    while not models or (captioned and not lines.done):
        lines.skip_words()
        jobs, machines = _sizes(lines, extras=(0, 3))
        lines.skip_words()
        if jobs != machines and not lines.done and len(lines.rows[lines.at]) == machines:
            times = _matrix(lines, jobs, machines, "job")
        else:
            times = list(zip(*_matrix(lines, machines, jobs, "machine"), strict=True))
        models.append(_shop(lines.source.stem, machines, _in_machine_order(times)))
    lines.expect_end("its matrix")
    return models


def _captioned_shops(lines: Lines, *, ordered: bool) -> list[Model]:
    models: list[Model] = []
    while not models or not lines.done:
        lines.skip_words()
        jobs, machines = _sizes(lines, extras=(0, 4))
        lines.skip_words()
        times = _matrix(lines, jobs, machines, "the times of job")
        lines.skip_words()
        routes = []
        for job, row in enumerate(times, 1):
            hosts = lines.integers(f"the machines of job {job} of {jobs}", machines)
            _check_machines(lines, hosts, machines)
            routes.append([{host: time} for host, time in zip(hosts, row, strict=True)])
        models.append(_shop(lines.source.stem, machines, routes, ordered=ordered))
    return models


def read_flexible_shop(lines: Lines) -> list[Model]:
    """`jobs machines flexibility`; then for each job its operations, each with `machine duration` options."""
    jobs, machines = _sizes(lines, extras=(0, 1))
    routes = [_flexible_route(lines, f"job {job} of {jobs}") for job in range(1, jobs + 1)]
    lines.expect_end(f"its {jobs} jobs")
    first = 0 if any(0 in modes for route in routes for modes in route) else 1
    for lines.at, route in enumerate(routes, 2):
        _check_machines(lines, [host for modes in route for host in modes], machines, first)
    return [_shop(lines.source.stem, machines, routes, first=first)]


def _flexible_route(lines: Lines, job: str) -> Route:
    numbers = lines.integers(job)
    route: Route = []
    at = 1
    while at < len(numbers):
        count = numbers[at]
        pairs = numbers[at + 1 : at + 1 + 2 * count]
        route.append(dict(zip(pairs[::2], pairs[1::2], strict=False)))
        if not 0 < count == len(route[-1]):
            raise lines.fault(f"operation {len(route)} of {job} does not list {count or 'any'} machines")
        at += 1 + 2 * count
    if len(route) != numbers[0]:
        raise lines.fault(f"{job} announces {numbers[0]} operations, but has {len(route)}")
    return route


def read_setup_shop(lines: Lines) -> list[Model]:
    """Brucker and Thiele's job shops with setup times between types of operation."""
    machines, jobs, types = lines.integers("the numbers of machines, jobs and setup types", 3, minimum=1)
    lines.check_size(jobs, machines)
    routes, kinds = [], []
    for job in range(1, jobs + 1):
        count, *numbers = lines.integers(f"job {job} of {jobs}")
        if len(numbers) != 3 * count or not all(1 <= kind <= types for kind in numbers[2::3]):
            raise lines.fault(f"expected {count} triples of duration, machine and type (1 to {types})")
        _check_machines(lines, numbers[1::3], machines)
        routes.append([{host: time} for time, host in zip(numbers[::3], numbers[1::3], strict=True)])
        kinds += numbers[2::3]
    model = _shop(lines.source.stem, machines, routes)
    model.families = {task: f"type {kind}" for task, kind in enumerate(kinds)}
    matrix = _matrix(lines, types + 1, types, "the setup times in row")
    for machine in sorted(set(model.machine_of)):
        for before, row in enumerate(matrix):
            for after, time in enumerate(row, 1):
                model.add_setup(
                    f"M{machine + 1}", f"type {before}" if before else None, f"type {after}", time
                )
    _check_chains(lines, routes)
    return [model]


def _check_chains(lines: Lines, routes: list[Route]) -> None:
    first = 1
    for job, route in enumerate(routes, 1):
        chain = [number for task in range(first + 1, first + len(route)) for number in (1, task)]
        if lines.integers(f"the successors in job {job}") != [*chain, 0]:
            raise lines.fault(f"the operations of job {job} must follow each other in the order listed")
        first += len(route)
    lines.expect_end("the successors of its last job")


def _sizes(lines: Lines, extras: Sequence[int] = (0,)) -> tuple[int, int]:
    """The header. `extras` says how many numbers may follow the two sizes: seeds, bounds, averages."""
    what = "the numbers of jobs and machines"
    fields = lines.take(what)
    if len(fields) - 2 not in extras or not all(map(is_number, fields)):
        raise lines.fault(f"expected {what}, but found {len(fields)} fields")
    jobs, machines = (lines.integer(field, what, 1) for field in fields[:2])
    lines.check_size(jobs, machines)
    return jobs, machines


def _matrix(lines: Lines, rows: int, width: int, row_name: str) -> Sequence[Sequence[int]]:
    return [lines.integers(f"{row_name} {row} of {rows}", width) for row in range(1, rows + 1)]


def _check_machines(lines: Lines, hosts: list[int], machines: int, first: int = 1) -> None:
    for host in hosts:
        if not first <= host < first + machines:
            raise lines.fault(f"there is no machine {host}: they run from {first} to {first + machines - 1}")


def _in_machine_order(times: Sequence[Sequence[int]]) -> list[Route]:
    return [[{host: time} for host, time in enumerate(row, 1)] for row in times]


def _shop(name: str, machines: int, routes: list[Route], *, first: int = 1, ordered: bool = True) -> Model:
    """Machines keep the numbers they have in the file, which begin at `first`."""
    model = shop(name, machines, routes, ordered=ordered, first=first, first_name=first)
    if ordered and _is_flow_shop(routes):
        model.notes.append(OVERTAKING)
    return model


def _is_flow_shop(routes: list[Route]) -> bool:
    ways = {tuple(map(tuple, route)) for route in routes}
    if len(routes) < 2 or len(ways) > 1:
        return False
    (way,) = ways
    return len(set(way)) == len(way) > 1 and all(len(hosts) == 1 for hosts in way)
