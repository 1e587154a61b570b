"""The reader of RCPSP/max files: projects with least and greatest lags between starts."""

import re
from collections import deque

from dueline.instances.constraints.precedence import Link, Precedence
from dueline.instances.formats.text.lines import Lines
from dueline.instances.formats.text.projects import equipped_project, requests
from dueline.instances.model import Model
from dueline.instances.values import MAX_VALUE

_LOOKS_AT_AN_ARC = 100


def read_lagged_project(lines: Lines) -> list[Model]:
    """ProGen/max's layout: the sizes, each activity's successors and lags, its demands, the capacities.

    Activity 0 starts at time 0, and the value of a schedule is the start of the last activity.
    """
    real, renewable, nonrenewable, doubly = lines.integers("the numbers of activities and resources", 4)
    if doubly:
        raise lines.fault("doubly constrained resources are not supported")
    size, resources = real + 2, renewable + nonrenewable
    lines.check_size(size, resources)
    arcs = [arc for number in range(size) for arc in _arcs_from(lines, number, size)]
    rows = [_duration_and_demands(lines, number, resources) for number in range(size)]
    capacities = lines.integers("the capacities", resources) if resources else []
    lines.expect_end("the capacities")

    model = equipped_project(lines.source.stem, capacities, renewable)
    is_makespan = _last_starts_at_the_end([row[0] for row in rows], arcs)
    for number, row in enumerate(rows):
        due = row[0] if number == size - 1 and not is_makespan else None
        model.add_task(str(number), **requests(model, row), due=due, deadline=None if number else row[0])
    model.precedences.extend(arcs)
    if not is_makespan:
        model.notes.append(
            f"the lags may let an activity end after activity {size - 1} starts, so the objective is not "
            "the makespan but that start, as the lateness of that activity"
        )
    return [model]


def _arcs_from(lines: Lines, number: int, size: int) -> list[Precedence]:
    what = f"the successors of activity {number}"
    head, bracket, tail = " ".join(lines.take(what)).partition("[")
    numbers = [lines.integer(field, what) for field in head.split()]
    if len(numbers) < 3 or numbers[0] != number:
        raise lines.fault(f"expected {what}")
    _, modes, count, *successors = numbers
    if modes != 1:
        raise lines.fault(f"activity {number} has {modes} modes; with time lags, only one can be read")
    lags = re.findall(r"\[ ?([^][ ]+) ?\]|([^ ])", bracket + tail)
    if not count == len(successors) == len(lags) or any(stray for _, stray in lags):
        raise lines.fault(f"expected {count} successors of activity {number}, then as many lags such as [3]")
    for successor in successors:
        if successor == number or successor >= size:
            raise lines.fault(
                f"{successor} cannot follow activity {number}: expected another of 0 to {size - 1}"
            )
    what = f"the lags of activity {number}"
    return [
        Precedence(number, successor, lines.integer(lag, what, -MAX_VALUE), link=Link.START_START)
        for successor, (lag, _) in zip(successors, lags, strict=True)
    ]


def _duration_and_demands(lines: Lines, number: int, resources: int) -> list[int]:
    what = f"the duration and demands of activity {number}"
    row = lines.integers(what, resources + 3)
    if row[:2] != [number, 1]:
        raise lines.fault(f"expected {what}, in mode 1")
    return row[2:]


def _last_starts_at_the_end(durations: list[int], arcs: list[Precedence]) -> bool:
    """Whether each activity has a path of lags to the last that is as long as itself.

    A cycle may lengthen paths for ever, so the search is cut off. It then errs towards False, which is safe.
    """
    incoming: list[list[Precedence]] = [[] for _ in durations]
    for arc in arcs:
        incoming[arc.after].append(arc)
    last = len(durations) - 1
    longest, waiting, queued = {last: 0}, deque([last]), {last}
    looks = _LOOKS_AT_AN_ARC * len(arcs)
    while waiting and looks > 0:
        activity = waiting.popleft()
        queued.remove(activity)
        looks -= len(incoming[activity])
        for arc in incoming[activity]:
            length = arc.lag + longest[activity]
            if arc.before not in longest or length > longest[arc.before]:
                longest[arc.before] = length
                if arc.before not in queued:
                    queued.add(arc.before)
                    waiting.append(arc.before)
    return all(longest.get(activity, -1) >= duration for activity, duration in enumerate(durations))
