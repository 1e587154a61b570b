"""One machine on which all tasks take the same time."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise

from dueline.classic.admission import require
from dueline.classic.pace import Pace
from dueline.classic.tardiness import jobs as problem
from dueline.instances.entities import Task
from dueline.instances.errors import ModelError
from dueline.instances.features import Feature, outside_class
from dueline.instances.model import Model
from dueline.instances.objectives import Objective, objective_value
from dueline.instances.schedule import Schedule
from dueline.search.run import Run

_SUMS = (Objective.TARDINESS, Objective.LATE_TASKS, Objective.COMPLETION)


def _unequal(model: Model) -> str | None:
    if not model.durations[0] or model.durations.count(model.durations[0]) < model.size:
        return "the durations are not all equal and positive"
    return None


def slots_refusal(model: Model) -> str | None:
    allowed = (Feature.RELEASES, Feature.DEADLINES, Feature.UNDATED_TASKS, Feature.WEIGHTS)
    if reason := outside_class(model, _SUMS, allowed) or _unequal(model):
        return reason
    if any((release - model.releases[0]) % model.durations[0] for release in model.releases):
        return "the releases do not differ by multiples of the duration"
    return None


def solve_slots(run: Run) -> None:
    """Some optimum fills the n earliest slots that the releases allow, so assign the tasks to those."""
    from dueline.classic.tardiness.assignment import assign_slots

    length = run.model.durations[0]
    run.propose(
        Schedule.from_order(run.model, sorted(range(run.model.size), key=run.model.releases.__getitem__))
    )
    if run.objective is not Objective.COMPLETION:
        run.raise_bound(0)
    slots = list(accumulate(sorted(run.model.releases), lambda slot, release: max(slot + length, release)))
    starts = assign_slots(run.model, slots, Pace(run.limits))
    if starts is not None:
        _prove(run, Schedule.from_starts(run.model, starts))
    else:
        run.prove_infeasible()


def _prove(run: Run, optimum: Schedule) -> None:
    """Claiming this schedule's own value, not the run's best, lets the checker catch a wrong optimum."""
    run.offer(optimum)
    run.raise_bound(objective_value(optimum, run.objective))


def supplied_schedule(model: Model, order: Iterable[Task | str]) -> Schedule | None:
    """One machine running the tasks in this order, each as soon as the deliveries so far cover it.

    None if the deliveries never do. O(n) for each consumable. Lazarev (2019), section 9.12.
    """
    allowed = (Feature.RELEASES, Feature.ZERO_DURATIONS, Feature.UNDATED_TASKS, Feature.WEIGHTS)
    require(outside_class(model, list(Objective), (*allowed, Feature.CONSUMABLES)), "1|r_j, consumables|")
    tasks = [model.index_of(task) for task in order]
    if sorted(tasks) != list(range(model.size)):
        raise ModelError("the order must name every task of the model once")
    return _supplied(model, tasks, Pace())


def _supplied(model: Model, order: Sequence[int], pace: Pace) -> Schedule | None:
    starts = list(model.releases)
    for consumable, uses in zip(model.consumables, model.consumption, strict=True):
        deliveries, stock, arrival = iter(consumable.deliveries), 0, min(starts, default=0)
        for task in pace.over(order):
            stock -= uses.get(task, 0)
            while stock < 0:
                if (delivery := next(deliveries, None)) is None:
                    return None
                arrival, stock = delivery[0], stock + delivery[1]
            starts[task] = max(starts[task], arrival)
    for before, task in pairwise(order):
        starts[task] = max(starts[task], starts[before] + model.durations[before])
    return Schedule.from_starts(model, starts)


def _by_due_and_use(model: Model) -> list[int]:
    uses = model.consumption[0]
    return sorted(range(model.size), key=lambda task: (model.dues[task], uses.get(task, 0)))


def supply_refusal(model: Model) -> str | None:
    if reason := problem.refusal(model, Feature.CONSUMABLES) or _unequal(model):
        return reason
    if len(model.consumables) != 1:
        return f"the model has {len(model.consumables)} consumables, not one"
    if len(problem.counted(model)) < model.size:
        return "the model has tasks with no due date or no weight"
    for before, task in pairwise(_by_due_and_use(model)):
        if model.consumption[0].get(before, 0) > model.consumption[0].get(task, 0):
            return f"task {model.names[before]!r} is due before task {model.names[task]!r} but consumes more"
    return None


def solve_supply(run: Run) -> None:
    """One order is best both for the due dates and for the stock."""
    schedule = _supplied(run.model, _by_due_and_use(run.model), Pace(run.limits))
    if schedule is not None:
        _prove(run, schedule)
    else:
        run.prove_infeasible()
