"""Readers of projects and task graphs. Tasks keep their numbers as names, and dummy tasks are kept."""

from typing import NamedTuple

from dueline.instances.formats.text.lines import Lines
from dueline.instances.model import Model


class Activity(NamedTuple):
    duration: int
    demands: list[int]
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
        activities.append(Activity(numbers[0], numbers[1 : resources + 1], successors))
    lines.expect_end(f"its {size} activities")
    return [_project(lines, activities, capacities, resources)]


def read_psplib(lines: Lines) -> list[Model]:
    """PSPLIB's single-mode projects. A nonrenewable resource is a consumable, all there at time 0."""
    size, renewable = _stated(lines, "jobs"), _stated(lines, "- renewable")
    resources = renewable + _stated(lines, "- nonrenewable")
    if _stated(lines, "- doubly"):
        raise lines.fault("doubly constrained resources are not supported")
    lines.check_size(size, resources)
    _seek(lines, "PRECEDENCE RELATIONS")
    lines.skip_words()
    successors = []
    for number in range(1, size + 1):
        count, *following = _job_row(lines, number, size, "successors")
        _check_successors(lines, number, count, following, size)
        successors.append(following)
    _next_section(lines, "REQUESTS/DURATIONS", size)
    activities = []
    for number, following in enumerate(successors, 1):
        duration, *demands = _job_row(lines, number, size, "duration and demands")
        if len(demands) != resources:
            raise lines.fault(f"expected {resources} demands for job {number}, but found {len(demands)}")
        activities.append(Activity(duration, demands, following))
    _next_section(lines, "RESOURCEAVAILABILITIES", size)
    capacities = lines.integers("the capacities", resources) if resources else []
    lines.skip_words()
    lines.expect_end("the capacities")
    return [_project(lines, activities, capacities, renewable)]


def _seek(lines: Lines, caption: str) -> list[str]:
    while True:
        fields = lines.take(f"the line {caption!r}")
        if " ".join(fields).lower().startswith(caption.lower()):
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
    if numbers[1] != 1:
        raise lines.fault(f"job {number} has {numbers[1]} modes; only single-mode projects can be read")
    return numbers[2:]


def _check_successors(lines: Lines, number: int, count: int, successors: list[int], size: int) -> None:
    if len(successors) != count:
        raise lines.fault(f"activity {number} announces {count} successors, but has {len(successors)}")
    for successor in successors:
        if successor == number or not 1 <= successor <= size:
            raise lines.fault(f"{successor} cannot follow activity {number}: expected another of 1 to {size}")


def _project(lines: Lines, activities: list[Activity], capacities: list[int], renewable: int) -> Model:
    model = Model(lines.source.stem)
    held = [model.add_resource(f"R{k}", amount) for k, amount in enumerate(capacities[:renewable], 1)]
    used = [model.add_consumable(f"N{k}", {0: amount}) for k, amount in enumerate(capacities[renewable:], 1)]
    for number, (duration, amounts, _) in enumerate(activities, 1):
        demands = dict(zip(held, amounts[:renewable], strict=True))
        consumes = dict(zip(used, amounts[renewable:], strict=True))
        model.add_task(str(number), duration, demands=demands, consumes=consumes)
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
