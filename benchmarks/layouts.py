"""Loaders for the layouts of public instances that `dueline.read` does not know."""

import json
import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate, compress, islice, pairwise, product
from pathlib import Path
from typing import Any

import dueline
from dueline.instances.formats.options import ReadOptions
from dueline.instances.formats.shop_variants import apply_variants
from dueline.instances.shops import shop

CENTS = 100
"""The weights of the just-in-time shops have two decimals."""
TOUR_TICKS = 100_000
"""Travel times have up to five decimals."""


def _numbers(path: Path, scale: int = 1) -> Iterator[int]:
    """All of the file's numbers, with its words left out."""
    for word in path.read_text("utf-8").split():
        if re.fullmatch(r"-?[\d.]+", word):
            number = Fraction(word) * scale
            if number.denominator != 1:
                raise ValueError(f"{path}: {word} has too many decimals")
            yield number.numerator


def _matrix(numbers: Iterator[int], rows: int, width: int) -> list[list[int]]:
    return [[next(numbers) for _ in range(width)] for _ in range(rows)]


def _add_setups(
    model: dueline.Model, machine: dueline.Machine, tasks: list[dueline.Task], times: list[list[int]]
) -> None:
    for (row, before), (column, after) in product(enumerate(tasks), repeat=2):
        if row != column and times[row][column]:
            model.add_setup(machine, before, after, times[row][column])


def _minizinc_data(path: Path) -> dict[str, Any]:
    """Sets and the rows of matrices become lists."""

    def value(text: str) -> Any:
        text = text.replace("[|", "[[").replace("|]", "]]").replace("|", "],[")
        return json.loads(re.sub(r",\s*]", "]", text.replace("{", "[").replace("}", "]")))

    statements = re.findall(r"(\w+)\s*=([^;]*);", re.sub(r"%.*", "", path.read_text("utf-8")))
    return {name: value(text) for name, text in statements}


def multi_skill_project(path: Path) -> dueline.Model:
    data, model = _minizinc_data(path), dueline.Model(path.stem)
    workers = [model.add_machine(f"W{number}") for number in range(1, data["nResources"] + 1)]
    masters = [list(compress(workers, skill)) for skill in zip(*data["mastery"], strict=True)]
    for number, (duration, counts) in enumerate(zip(data["dur"], data["sreq"], strict=True), 1):
        needs = [dueline.any_of(able, count) for able, count in zip(masters, counts, strict=True)]
        model.add_task(str(number), duration, needs=needs)
    for before, after in zip(data["pred"], data["succ"], strict=True):
        model.add_precedence(str(before), str(after))
    return model


def _flow_shop(name: str, numbers: Iterator[int], variant: ReadOptions) -> dueline.Model:
    jobs, machines = islice(numbers, 2)
    model = shop(
        name,
        machines,
        ([{m: time} for m, time in enumerate(row)] for row in _matrix(numbers, jobs, machines)),
    )
    apply_variants(model, {"permutation": True, **variant})
    return model


def flow_shop(path: Path, objective: str = "makespan", **variant: Any) -> dueline.Model:
    model = _flow_shop(path.stem, _numbers(path), variant)
    model.minimize(objective)
    return model


def flow_shop_with_setups(path: Path) -> dueline.Model:
    numbers = _numbers(path)
    model = _flow_shop(path.stem, numbers, {})
    for machine in list(model.machines):
        tasks = model.tasks[machine.index :: len(model.machines)]
        _add_setups(model, machine, tasks, _matrix(numbers, len(tasks), len(tasks)))
    return model


def hybrid_flow_shop(path: Path) -> dueline.Model:
    numbers = _numbers(path)
    jobs, stages = islice(numbers, 2)
    edges = [0, *accumulate(islice(numbers, stages))]
    pools = [range(*pair) for pair in pairwise(edges)]
    routes = (map(dict.fromkeys, pools, row) for row in _matrix(numbers, jobs, stages))
    return shop(path.stem, edges[-1], routes)


def just_in_time_shop(path: Path) -> dueline.Model:
    numbers, model = _numbers(path, CENTS), dueline.Model(path.stem)
    jobs, machines = (size // CENTS for size in islice(numbers, 2))
    hosts = [model.add_machine(f"M{number}") for number in range(machines)]
    for job in range(1, jobs + 1):
        tasks = []
        for step, (*whole, early, late) in enumerate(_matrix(numbers, machines, 5), 1):
            host, duration, due = (number // CENTS for number in whole)
            costs = {"due": due, "weight": late, "earliness_weight": early}
            tasks.append(model.add_task(f"J{job}.{step}", duration, hosts[host], job=f"J{job}", **costs))
        model.add_chain(tasks)
    model.minimize({"earliness": 1, "tardiness": 1})
    return model


def parallel_machines(path: Path) -> dueline.Model:
    numbers, model = _numbers(path), dueline.Model(path.stem)
    jobs, machines, _, _ = islice(numbers, 4)
    hosts = [model.add_machine(f"M{number}") for number in range(machines)]
    for job in range(1, jobs + 1):
        model.add_task(f"J{job}", machines={hosts[m]: time for m, time in _matrix(numbers, machines, 2)})
    for host in hosts:
        _add_setups(model, host, model.tasks, _matrix(numbers, jobs, jobs))
    return model


def tardiness_with_setups(path: Path) -> dueline.Model:
    text, model = path.read_text("utf-8"), dueline.Model(path.stem)
    sections = re.search(r"(?s)Process Times:(.*)Weights:(.*)Duedates:(.*)Setup Times:(.*)End Problem", text)
    durations, weights, dues, setups = (list(map(int, section.split())) for section in sections.groups())
    machine = model.add_machine("M")
    for job, (duration, weight, due) in enumerate(zip(durations, weights, dues, strict=True)):
        model.add_task(str(job), duration, machine, due=due, weight=weight)
    tasks = [*model.tasks, None]  # job -1 stands before the first
    for before, after, time in _matrix(iter(setups), len(setups) // 3, 3):
        model.add_setup(machine, tasks[before], tasks[after], time)
    model.minimize("tardiness")
    return model


def common_due_date(path: Path, share: Fraction) -> dueline.Model:
    """The due date is that `share` of all the work."""
    numbers, model = _numbers(path), dueline.Model(path.stem)
    jobs = _matrix(numbers, next(numbers), 3)
    machine, due = model.add_machine("M"), int(share * sum(duration for duration, _, _ in jobs))
    for job, (duration, early, late) in enumerate(jobs, 1):
        model.add_task(str(job), duration, machine, due=due, weight=late, earliness_weight=early)
    model.minimize({"earliness": 1, "tardiness": 1})
    return model


def tour_with_windows(path: Path) -> dueline.Model:
    """A visit lasts one tick, as a task of length 0 takes no setup. The rest of each journey is a setup.

    The visit to the depot ends on arrival there, so that the makespan is the time of return.
    """
    numbers, model = _numbers(path, TOUR_TICKS), dueline.Model(path.stem)
    size = next(numbers) // TOUR_TICKS
    travel, windows = _matrix(numbers, size, size), _matrix(numbers, size, 2)
    van = model.add_machine("van")
    depot = model.add_task("0", 1, van, deadline=windows[0][1])
    for node, (earliest, latest) in enumerate(windows[1:], 1):
        visit = model.add_task(str(node), 1, van, release=earliest, deadline=latest + 1)
        model.add_precedence(visit, depot)
        model.add_setup(van, None, visit, travel[0][node])
        model.add_setup(van, visit, depot, travel[node][0] - 2)
    _add_setups(model, van, model.tasks[1:], [[time - 1 for time in row[1:]] for row in travel[1:]])
    return model
