"""Choices of modes, machines and tasks to run that meet the relations on them, found by the engine."""

from collections.abc import Iterable

from dueline.engine.activity import ActivityBrancher
from dueline.engine.solver import SOLVED, Solver
from dueline.engine.store import DomainStore
from dueline.instances.constraints.assignments import DifferentMachines, SameMachine
from dueline.instances.constraints.choice import Choice
from dueline.instances.constraints.implication import Implication
from dueline.instances.constraints.selection import Selection
from dueline.instances.horizon import horizon
from dueline.instances.schedule import Schedule
from dueline.search.encoding.needs import post_needs
from dueline.search.encoding.orders import Orders
from dueline.search.encoding.posting import CONSTRAINTS, Posting
from dueline.search.encoding.variables import TaskVariables
from dueline.search.run import Run

ON_CHOICES = (SameMachine, DifferentMachines, Selection, Implication)
_STEPS_TO_CHOOSE = 20_000  # for each task


def nearest_choices(run: Run, example: Schedule) -> Schedule | None:
    """Machines, modes and skipped tasks that meet the relations, with times that mean nothing."""
    model, store = run.model, DomainStore(run.limits.check)
    tasks = TaskVariables(model, store, horizon(model))
    posting = Posting(tasks, Orders(tasks), (), ())
    post_needs(posting)
    for record in model.constraints:
        if isinstance(record, (Choice, *ON_CHOICES)):
            CONSTRAINTS[type(record)](posting, record)
    solver = Solver(store, [ActivityBrancher(store, tasks.decisions, [], 1)])
    for task in set(range(model.size)) - example.skipped:
        for boolean in (tasks.presence[task], *tasks.choices_in(example, task)):
            solver.guide[boolean] = 1
    return tasks.schedule() if solver.search(_STEPS_TO_CHOOSE * model.size) == SOLVED else None


def related_tasks(record: SameMachine | DifferentMachines | Selection | Implication) -> Iterable[int]:
    if isinstance(record, Implication):
        return [way.task for way in (record.premise, *record.consequences)]
    if isinstance(record, Selection) and record.only_if is not None:
        return [*record.tasks, record.only_if]
    return record.tasks
