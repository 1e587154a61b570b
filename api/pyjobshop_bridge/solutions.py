"""Between schedules and PyJobShop's solutions, and a `solve` that stands in for its own."""

import math
from typing import Any

from dueline.instances.errors import ModelError
from dueline.instances.model import Model
from dueline.instances.result import Progress, Result, Status
from dueline.instances.schedule import Schedule, Slot
from dueline.pyjobshop_bridge.glossary import Glossary
from dueline.pyjobshop_bridge.problems import from_pyjobshop
from dueline.solving import solve


def to_pyjobshop(result: Result | Schedule, data: Any) -> Any:
    """PyJobShop's `Solution` of `data`, from a result or a schedule of the model `from_pyjobshop(data)`.

    It is empty if the result has no schedule. Tasks that were added to the model are left out.
    """
    import pyjobshop

    if not isinstance(result, Result | Schedule):
        raise ModelError(f"to_pyjobshop takes a result or a schedule first, not a {type(result).__name__}")
    glossary = Glossary(data)
    schedule = result.schedule if isinstance(result, Result) else result
    if schedule is None:
        return pyjobshop.Solution(glossary.data, [])
    tasks = [pyjobshop.ScheduledTask(**_fields(glossary, schedule, at)) for at in range(len(glossary.tasks))]
    return pyjobshop.Solution(glossary.data, tasks)


def _fields(glossary: Glossary, schedule: Schedule, task: int) -> dict[str, Any]:
    name, data = glossary.tasks[task], glossary.data
    if not schedule.model.has_task(name) or schedule.model.task(name) not in schedule:
        if not (schedule.model.has_task(name) and data.tasks[task].optional):
            raise ModelError(f"the schedule is not one of this problem: it lacks task {name!r}")
        return {"mode": 0, "resources": [], "start": 0, "end": 0, "present": False}
    slot = schedule[name]
    at = _mode_of(glossary, task, slot)
    mode = data.modes[at]
    done = slot.start + mode.duration
    for start, end in glossary.breaks_of(mode):
        if slot.start <= start < done:
            done += end - start
    times = {"idle": slot.end - done, "breaks": int(done - slot.start - mode.duration)}
    return {"mode": at, "resources": list(mode.resources), "start": slot.start, "end": slot.end, **times}


def _mode_of(glossary: Glossary, task: int, slot: Slot) -> int:
    machine = None if slot.machine is None else slot.machine.name
    for mode in glossary.data.task2modes(task):
        label = glossary.modes[mode]
        if (label.machine, label.name) == (machine, slot.mode):
            return int(mode)
    raise ModelError(
        f"the schedule is not one of this problem: task {slot.task.name!r} runs in none of its modes"
    )


def _schedule_of(solution: Any, glossary: Glossary, model: Model) -> Schedule:
    if len(solution.tasks) != len(glossary.tasks):
        raise ModelError(f"the initial solution has {len(solution.tasks)} tasks, not {len(glossary.tasks)}")
    rows = []
    for at, (name, task) in enumerate(zip(glossary.tasks, solution.tasks, strict=True)):
        if task.present:
            if task.mode not in glossary.data.task2modes(at):
                raise ModelError(f"the initial solution gives task {name!r} mode {task.mode}, which it lacks")
            machine, needs, mode = glossary.modes[task.mode]
            rows.append((name, task.start, task.end, machine, mode, needs))
    ends = (task for task in model.tasks[len(glossary.tasks) :] if not task.optional)
    return Schedule.from_rows(model, [*rows, *((task, task.release, None, None) for task in ends)])


def solve_pyjobshop(
    data: Any,
    *,
    time_limit: float | None = None,
    display: bool = False,
    num_workers: int | None = None,
    initial_solution: Any = None,
    **options: Any,
) -> Any:
    """Solve PyJobShop's `ProblemData` or `Model`, and answer with its `Result`, as `pyjobshop.solve` does.

    `display` prints each better value or bound. There is one worker by default. Further `options` are
    those of `dueline.solve`.
    """
    import pyjobshop

    glossary = Glossary(data)
    model = from_pyjobshop(glossary.data)
    if display:
        for note in model.notes:
            print(f"note: {note}")
        options.setdefault("on_progress", _show)
    if initial_solution is not None and initial_solution.tasks:
        options["initial"] = _schedule_of(initial_solution, glossary, model)
    if num_workers:
        options["workers"] = num_workers
    result = solve(model, time_limit, **options)
    is_timed_out = result.status is Status.UNKNOWN and result.stopped_by == "time-limit"
    return pyjobshop.Result(
        objective=math.inf if result.objective is None else float(result.objective),
        lower_bound=0.0 if result.objective is None else float(max(result.bound or 0, 0)),
        status=pyjobshop.SolveStatus["TIME_LIMIT" if is_timed_out else result.status.name],
        runtime=result.seconds,
        best=to_pyjobshop(result, glossary.data),
    )


def _show(progress: Progress) -> None:
    print(f"{progress.seconds:8.2f} s  objective {progress.objective}  lower bound {progress.bound}")
