"""A conflict, solved again: its tasks alone, and without each of them if it is called minimal."""

from collections.abc import Callable, Collection
from random import Random

from dueline.instances.derive import restricted_to
from dueline.instances.model import Model
from dueline.instances.objectives import Objective
from dueline.instances.result import Conflict
from dueline.validation.verdicts import Verdict

HasSchedule = Callable[[Model], bool | None]
"""Whether a model has a schedule; None if that could not be settled."""

_MOST_LEFT_OUT = 12


def objection_to(
    conflict: Conflict, model: Model, has_schedule: HasSchedule, seed: int
) -> tuple[Verdict, str] | None:
    """Why the conflict is false, or why it could not be confirmed; None if it holds."""
    tasks, names = set(map(model.index_of, conflict.tasks)), ", ".join(conflict.tasks)
    fits = has_schedule(alone(model, tasks))
    if fits:
        return Verdict.DISAGREE, f"Dueline says that {names} conflict, but CP-SAT schedules them"
    settled = fits is not None
    if conflict.minimal and len(tasks) > 1:
        for spare in Random(seed).sample(sorted(tasks), min(len(tasks), _MOST_LEFT_OUT)):
            fits = has_schedule(alone(model, tasks - {spare}))
            if fits is False:
                claim = f"Dueline says that the conflict of {names} is minimal"
                return Verdict.DISAGREE, f"{claim}, but {model.names[spare]} is spare"
            settled &= fits is not None
    return None if settled else (Verdict.INCONCLUSIVE, "CP-SAT could not confirm Dueline's conflict")


def alone(model: Model, tasks: Collection[int]) -> Model:
    """These tasks with the rules that lie wholly among them, under an objective that needs no search."""
    part = restricted_to(model, sorted(tasks))
    # Chosen here and not left to `restricted_to`, on which the conflict itself rests.
    part.propagators = [rule for rule in model.propagators if all(part.has_task(t.name) for t in rule.tasks)]
    part.minimize(Objective.SKIPPED_TASKS)
    return part
