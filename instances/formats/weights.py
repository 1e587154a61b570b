"""The note on weights that a file gives and its objective passes over."""

from collections.abc import Iterator

from dueline.instances.entities import NO_JOB
from dueline.instances.model import Model
from dueline.instances.objectives import Goal, Objective
from dueline.instances.phrases import quoted


def notes_on_weights(model: Model) -> Iterator[str]:
    unit = model.time_scale.weight_tick.denominator
    if model.weights.count(unit) == model.size and all(job.weight == unit for job in model.jobs):
        return
    weights = set(model.weights) | {j.weight for j in model.jobs if j.weight != unit}
    if len(weights) < 2:  # equal weights favour nothing under any objective
        return
    if not any(_counts_weights(model, objective, unit) for objective in model.objectives):
        better = Objective.TARDINESS if model.has_due_dates else Objective.COMPLETION
        yield (
            f"the weights count for nothing under the objective {', '.join(map(str, model.objectives))}; "
            f"to count them, solve with --objective {better}"
        )
    elif Objective.COMPLETION in model.objectives:
        for task in range(model.size) if model.jobs else ():
            job = model.job_of[task]
            if job != NO_JOB and model.weights[task] not in (unit, model.jobs[job].weight):
                name = quoted(model.jobs[job].name)
                yield f"the objective completion weighs job {name} as a whole; give its rows one weight"
                return


def _counts_weights(model: Model, objective: Goal, unit: int) -> bool:
    if objective is Objective.SKIPPED_TASKS:
        return any(model.weights[task] != unit for task in model.optional)
    weighted = [term for term, _ in objective.terms if term.unit.is_weighted]
    if not weighted or not all(term.needs_due_dates for term in weighted):
        return bool(weighted)
    dated = (weight for weight, due in zip(model.weights, model.dues, strict=True) if due is not None)
    jobs = (job.weight for job in model.jobs if job.due is not None)
    return any(weight != unit for weights in (dated, jobs) for weight in weights)
