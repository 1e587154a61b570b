"""Readers of projects and task graphs. Tasks keep their numbers as names, and dummy tasks are kept."""

from typing import Any, NamedTuple

from dueline.instances.formats.text.lines import Lines
from dueline.instances.model import Model
from dueline.instances.stated_modes import mode


class Activity(NamedTuple):
    modes: list[list[int]]  # each a duration, and then an amount of every resource
    successors: list[int]


def read_patterson(lines: Lines) -> list[Model]:
    """`activities resources`; the capacities; then each activity's duration, demands and successors."""
    size, resources = lines.integers("the numbers of activities and resources", 2)
    lines.check_size(size, resources)
    capacities = lines.integers("the capacities", resources) if resources else []
    activities = []
    for number in range(1, size + 1):
        what = f"activity {number} of {size}"
        numbers = lines.integers(what)
        if len(numbers) < resources + 2:
            raise lines.fault(f"{what} needs a duration, {resources} demands and a count of successors")
        count, *successors = numbers[resources + 1 :]
        while len(successors) < count < size:  # long lists go on over several lines
            successors += lines.integers(f"the successors of {what}")
        _check_successors(lines, number, count, successors, size)
        activities.append(Activity([numbers[: resources + 1]], successors))
    lines.expect_end(f"its {size} activities")
    return [_project(lines, activities, capacities, resources)]


def read_psplib(lines: Lines) -> list[Model]:
    """The projects of PSPLIB and MMLIB, with one mode to an activity or several."""
    size, renewable = _stated(lines, "jobs"), _stated(lines, "- renewable")
    resources = renewable + _stated(lines, "- nonrenewable")
    if _stated(lines, "- doubly"):
        raise lines.fault("doubly constrained resources are not supported")
    lines.check_size(size, resources)
    _seek(lines, "PRECEDENCE RELATIONS")
    lines.skip_words()
    relations = []
    for number in range(1, size + 1):
        modes, count, *following = _job_row(lines, number, size, "successors")
        if not modes:
            raise lines.fault(f"job {number} has no mode")
        _check_successors(lines, number, count, following, size)
        relations.append((modes, following))
    _next_section(lines, "REQUESTS/DURATIONS", size)
    activities = [
        Activity(_modes(lines, number, size, modes, resources), following)
        for number, (modes, following) in enumerate(relations, 1)
    ]
    _next_section(lines, "RESOURCEAVAILABILITIES", size)
    capacities = lines.integers("the capacities", resources) if resources else []
    lines.skip_words()
    lines.expect_end("the capacities")
    return [_project(lines, activities, capacities, renewable)]


def _seek(lines: Lines, caption: str) -> list[str]:
    while True:
        fields = lines.take(f"the line {caption!r}")
        if "".join(fields).lower().startswith(caption.replace(" ", "").lower()):
            return fields


def _stated(lines: Lines, caption: str) -> int:
    value = " ".join(_seek(lines, caption)).partition(":")[2].split()
    return lines.integer(value[0] if value else "", f"the line {caption!r}")


def _next_section(lines: Lines, caption: str, size: int) -> None:
    if not lines.at_words:
        lines.expect_end(f"its {size} jobs")
    _seek(lines, caption)
    lines.skip_words()


def _job_row(lines: Lines, number: int, size: int, content: str) -> list[int]:
    numbers = lines.integers(f"the {content} of job {number} of {size}")
    if len(numbers) < 3 or numbers[0] != number:
        raise lines.fault(f"expected the {content} of job {number}")
    return numbers[1:]


def _modes(lines: Lines, job: int, size: int, count: int, resources: int) -> list[list[int]]:
    """A line for each mode. Only the first need begin with the number of the job."""
    modes = []
    for number in range(1, count + 1):
        what = f"mode {number} of job {job}" if count > 1 else f"job {job}"
        if number == 1:
            row = _job_row(lines, job, size, "duration and demands")
        else:
            row = lines.integers(what)
            if len(row) == resources + 3 and row[:2] == [job, number]:
                del row[0]
        if row[0] != number or len(row) < 2 or (number > 1 and len(row) > resources + 2):
            raise lines.fault(f"expected mode {number} of job {job}, which has {count}")
        if len(row) != resources + 2:
            raise lines.fault(f"expected {resources} demands for {what}, but found {len(row) - 2}")
        modes.append(row[1:])
    return modes


def _check_successors(lines: Lines, number: int, count: int, successors: list[int], size: int) -> None:
    if len(successors) != count:
        raise lines.fault(f"activity {number} announces {count} successors, but has {len(successors)}")
    for successor in successors:
        if successor == number or not 1 <= successor <= size:
            raise lines.fault(f"{successor} cannot follow activity {number}: expected another of 1 to {size}")


def equipped_project(name: str, capacities: list[int], renewable: int) -> Model:
    """No tasks yet. A nonrenewable resource is a consumable, all there at time 0."""
    model = Model(name)
    for number, amount in enumerate(capacities[:renewable], 1):
        model.add_resource(f"R{number}", amount)
    for number, amount in enumerate(capacities[renewable:], 1):
        model.add_consumable(f"N{number}", {0: amount})
    return model


def requests(model: Model, row: list[int]) -> dict[str, Any]:
    """A duration and an amount of every resource, as arguments of `add_task` or `mode`."""
    duration, *amounts = row
    renewable = len(model.resources)
    return {
        "duration": duration,
        "demands": dict(zip(model.resources, amounts[:renewable], strict=True)),
        "consumes": dict(zip(model.consumables, amounts[renewable:], strict=True)),
    }


def _project(lines: Lines, activities: list[Activity], capacities: list[int], renewable: int) -> Model:
    model = equipped_project(lines.source.stem, capacities, renewable)
    for number, (rows, _) in enumerate(activities, 1):
        if len(rows) == 1:
            model.add_task(str(number), **requests(model, rows[0]))
        else:
            model.add_task(str(number), modes=[mode(**requests(model, row)) for row in rows])
    for number, activity in enumerate(activities, 1):
        for successor in activity.successors:
            model.add_precedence(str(number), str(successor))
    return model


def read_task_graph(lines: Lines) -> list[Model]:
    """The Standard Task Graph Set: a count, then `task duration count predecessors...` for each task."""
    (size,) = lines.integers("the number of tasks", 1)
    lines.check_size(size)
    model = Model(lines.source.stem)
    for task in range(size + 2):
        # Some files count the two dummy tasks too. They end in the dummy, which a file cut short does not.
        if task == size and lines.done and model.durations[-1:] == [0]:
            break
        numbers = lines.integers(f"task {task} of {size}")
        if len(numbers) < 3 or numbers[0] != task or numbers[2] != len(numbers) - 3:
            raise lines.fault(f"expected task {task}, its duration, a count, and that many predecessors")
        if any(before >= task for before in numbers[3:]):
            raise lines.fault(f"the predecessors of task {task} must be listed before it")
        model.add_task(str(task), numbers[1])
        for before in numbers[3:]:
            model.add_precedence(str(before), str(task))
    lines.expect_end(f"its {size} tasks")
    return [model]
