"""Writers of the text layouts. Each writes what it can; reading it back shows whether that was all."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from dueline.instances.constraint import disjunctive_sets
from dueline.instances.constraints.precedence import Precedence
from dueline.instances.entities import Mode
from dueline.instances.formats.text.shops import END_OF_JOB
from dueline.instances.model import Model
from dueline.instances.modes import longest_duration

Row = Sequence[object]


class Draft(NamedTuple):
    """The lines of a file, and the order in which they list the model's tasks, if it is another."""

    rows: Iterable[Row]
    order: list[int] | None = None


def _columns(model: Model) -> Draft:
    dues = [due or 0 for due in model.dues]
    columns: dict[str, list[int]] = {"r": model.releases, "p": model.durations}
    if model.has_due_dates:
        columns |= {"d": dues} if max(dues, default=0) > 0 else {"q": [-due for due in dues]}
    if set(model.weights) != {1}:
        columns["w"] = model.weights
    if any(deadline is not None for deadline in model.deadlines):
        columns["deadline"] = [deadline or 0 for deadline in model.deadlines]
    label = [] if list(columns) == ["r", "p", "q"] else [["# columns:", ",".join(columns)]]
    return Draft([*label, [model.size], *zip(*columns.values(), strict=True)])


def _weighted_tardiness(model: Model) -> Draft:
    return Draft([model.durations, model.weights, [due or 0 for due in model.dues]])


def _chains(model: Model) -> list[list[int]]:
    """All tasks, in the runs that the precedences link them in."""
    following = {arc.before: arc.after for arc in model.precedences}
    later = set(following.values())
    chains, seen = [], set()
    for first in sorted(range(model.size), key=later.__contains__):
        chain: list[int] = []
        task: int | None = first
        while task is not None and task not in seen:
            seen.add(task)
            chain.append(task)
            task = following.get(task)
        chains.append(chain)
    return list(filter(None, chains))


def _shop(model: Model, jobs: list[list[int]], rows: Iterable[Row], extra: Row = ()) -> Draft:
    return Draft([[len(jobs), len(model.machines), *extra], *rows], [task for job in jobs for task in job])


def _times(model: Model, jobs: list[list[int]]) -> list[list[int]]:
    return [[model.durations[task] for task in job] for job in jobs]


def _job_shop(model: Model) -> Draft:
    jobs = _chains(model)
    modes = ([model.modes_of(task)[0] for task in job] for job in jobs)
    rows = [[number for mode in job for number in (mode.machine, mode.duration)] for job in modes]
    return _shop(
        model, jobs, (row if len(row) == 2 * len(model.machines) else row + END_OF_JOB for row in rows)
    )


def _taillard(model: Model) -> Draft:
    jobs = _chains(model)
    hosts = [[model.machine_of[task] + 1 for task in job] for job in jobs]
    rows, order = _shop(model, jobs, [["Times"], *_times(model, jobs), ["Machines"], *hosts], [0] * 4)
    return Draft(
        [["Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound"], *rows], order
    )


def _flow_shop(model: Model) -> Draft:
    jobs = _chains(model)
    return _shop(model, jobs, zip(*_times(model, jobs), strict=False))


def _open_shop(model: Model) -> Draft:
    jobs = [sorted(group, key=model.machine_of.__getitem__) for group in disjunctive_sets(model)]
    return _shop(model, jobs, _times(model, jobs))


def _flexible_shop(model: Model) -> Draft:
    def operation(task: int) -> list[int]:
        modes = model.modes_of(task)
        return [len(modes), *(number for mode in modes for number in (mode.machine + 1, mode.duration))]

    jobs = _chains(model)
    flexibility = sum(len(model.modes_of(task)) for task in range(model.size)) / max(model.size, 1)
    rows = ([len(job), *(number for task in job for number in operation(task))] for job in jobs)
    return _shop(model, jobs, rows, [f"{flexibility:.2f}"])


def _successors(model: Model) -> list[list[int]]:
    """For each task, a count and then its successors, numbered from 1."""
    following: list[list[int]] = [[] for _ in model.names]
    for arc in model.precedences:
        following[arc.before].append(arc.after + 1)
    return [[len(tasks), *tasks] for tasks in following]


def _patterson(model: Model) -> Draft:
    rows = [
        [model.durations[task], *(use.get(task, 0) for use in model.demands), *following]
        for task, following in enumerate(_successors(model))
    ]
    return Draft([[model.size, len(model.resources)], [r.capacity for r in model.resources], *rows])


def _psplib(model: Model) -> Draft:
    rule = ["*" * 72]
    kinds = (("R", model.resources), ("N", model.consumables))
    captions = [f"{kind} {number}" for kind, things in kinds for number in range(1, len(things) + 1)]
    rows: list[Row] = [rule, ["projects : 1"], ["jobs (incl. supersource/sink ):", model.size]]
    rows += [
        ["horizon :", sum(longest_duration(model, task) for task in range(model.size))],
        ["RESOURCES"],
        ["  - renewable :", len(model.resources), "R"],
    ]
    rows += [["  - nonrenewable :", len(model.consumables), "N"], ["  - doubly constrained : 0 D"], rule]
    rows += [["PRECEDENCE RELATIONS:"], ["jobnr. #modes #successors successors"]]
    rows += [[t + 1, len(model.modes_of(t)), *following] for t, following in enumerate(_successors(model))]
    rows += [rule, ["REQUESTS/DURATIONS:"], ["jobnr. mode duration", *captions], ["-" * 72]]
    rows += [row for task in range(model.size) for row in _requests(model, task)]
    rows += [rule, ["RESOURCEAVAILABILITIES:"], captions, _capacities(model), rule]
    return Draft(rows)


def _requests(model: Model, task: int) -> Iterator[Row]:
    for number, mode in enumerate(model.modes_of(task), 1):
        yield [task + 1 if number == 1 else " ", number, mode.duration, *_amounts_in(model, task, mode)]


def _amounts_in(model: Model, task: int, mode: Mode) -> list[int]:
    """What the task takes of each resource, and then of each consumable, when it runs in this mode."""
    kinds = ((model.demands, dict(mode.demands)), (model.consumption, dict(mode.consumes)))
    return [use.get(task, 0) + more.get(at, 0) for uses, more in kinds for at, use in enumerate(uses)]


def _lagged_project(model: Model) -> Draft:
    arcs: list[list[Precedence]] = [[] for _ in model.names]
    for arc in model.precedences:
        arcs[arc.before].append(arc)
    rows: list[Row] = [[model.size - 2, len(model.resources), len(model.consumables), 0]]
    for task, own in enumerate(arcs):
        rows.append([task, 1, len(own), *(arc.after for arc in own), *(f"[{arc.lag}]" for arc in own)])
    uses = model.demands + model.consumption
    rows += [[t, 1, time, *(use.get(t, 0) for use in uses)] for t, time in enumerate(model.durations)]
    return Draft([*rows, _capacities(model)])


def _capacities(model: Model) -> list[int]:
    stocks = (sum(amount for _, amount in stock.deliveries) for stock in model.consumables)
    return [*(resource.capacity for resource in model.resources), *stocks]


def _task_graph(model: Model) -> Draft:
    earlier: list[list[int]] = [[] for _ in model.names]
    for arc in model.precedences:
        earlier[arc.after].append(arc.before)
    rows = [[task, model.durations[task], len(tasks), *tasks] for task, tasks in enumerate(earlier)]
    return Draft([[model.size - 2], *rows])


WRITERS: dict[str, Callable[[Model], Draft]] = {
    "columns": _columns,
    "jobshop": _job_shop,
    "taillard": _taillard,
    "openshop": _open_shop,
    "flowshop": _flow_shop,
    "fjsp": _flexible_shop,
    "psplib": _psplib,
    "patterson": _patterson,
    "rcpsp-max": _lagged_project,
    "stg": _task_graph,
    "orlib-wt": _weighted_tardiness,
}
