"""Priority rules. Each gives the tasks by falling priority."""

from librt.random import Random
from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY, sort_by
from dueline.instances.schedule import Schedule
from dueline.search.local.lists.plant import PlantArrays
from dueline.search.local.rows import shuffle


def by_dates(plant: PlantArrays, dates: list[int | None], ties: vec[i64]) -> vec[i64]:
    """By the latest end that lets the task and its successors meet their dates; then in the order `ties`.

    This is the earliest due date for independent tasks, and the most work remaining in a shop.
    """
    latest = vec[i64]([INFINITY if date is None else date for date in dates])
    successors = plant.successors
    order = successors.in_topological_order()
    for at in range(len(order) - 1, i64(-1), -1):
        task = order[at]
        for arc in range(successors.first[task], successors.first[task + 1]):
            end = latest[successors.item[arc]]
            if end < INFINITY:
                latest[task] = max(min(latest[task], end - successors.value[arc]), i64(-INFINITY))
    return _sorted(ties, latest)


def by_deadlines(plant: PlantArrays, ties: vec[i64]) -> vec[i64]:
    durations: list[int] = plant.model.durations
    deadlines: list[int | None] = []
    for task in range(plant.size):
        end = min(plant.latest[2 * task] + durations[task], plant.latest[2 * task + 1])
        deadlines.append(int(end) if end < INFINITY else None)
    return by_dates(plant, deadlines, ties)


def by_blurred_dates(plant: PlantArrays, dates: list[int | None], random: Random) -> vec[i64]:
    """As `by_dates`, with the date of each last task brought forward by up to a third of a job's length."""
    last = [task for task in range(plant.size) if plant.successors.count(task) == 0]
    blur: i64 = sum(plant.model.durations) // (3 * len(last)) + 1
    blurred = list(dates)
    for task in last:
        date = dates[task]
        if date is not None:
            blurred[task] = date - int(random.randrange(blur))
    ties = vec[i64](range(plant.size))
    shuffle(ties, random)
    return by_dates(plant, blurred, ties)


def longest_first(plant: PlantArrays) -> vec[i64]:
    durations: list[int] = plant.model.durations
    return _sorted(vec[i64](range(plant.size)), vec[i64]([-duration for duration in durations]))


def by_work_per_weight(plant: PlantArrays) -> vec[i64]:
    """Smith's ratio; the tasks of a job share the job's."""
    model = plant.model
    durations: list[int] = model.durations
    weights: list[int] = model.weights
    owners: list[int] = model.job_of
    work = [0] * len(model.jobs)
    for task, job in enumerate(owners):
        if job >= 0:
            work[job] += durations[task]
    of_job = [_ratio(work[job.index], job.weight) for job in model.jobs]
    ratios = [of_job[job] if job >= 0 else _ratio(durations[t], weights[t]) for t, job in enumerate(owners)]
    return vec[i64](sorted(range(len(ratios)), key=ratios.__getitem__))


def _ratio(work: int, weight: int) -> float:
    return work / weight if weight else float("inf")


def as_scheduled(schedule: Schedule, ties: vec[i64]) -> vec[i64]:
    """By start, then end, then in the order `ties`. A skipped task counts as starting at its release."""
    starts, ends = vec[i64](schedule.starts), vec[i64](schedule.ends)
    for task in schedule.skipped:
        starts[task] = schedule.model.releases[task]
    return _sorted(_sorted(ties, ends), starts)


def skipped_last(schedule: Schedule, ties: vec[i64]) -> vec[i64]:
    return _sorted(ties, vec[i64]([int(task in schedule.skipped) for task in range(len(ties))]))


def _sorted(tasks: vec[i64], key: vec[i64]) -> vec[i64]:
    order = tasks[:]
    sort_by(order, len(order), key)
    return order
