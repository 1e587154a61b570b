"""A first schedule for any model, by priority rules."""

from collections.abc import Iterator

from dueline.instances.entities import Objective
from dueline.instances.objectives import task_due_dates
from dueline.instances.schedule import Schedule
from dueline.search.local.lists import priorities
from dueline.search.local.lists.builder import Builder, schedule_of
from dueline.search.local.lists.dispatcher import Dispatcher, choose_runners
from dueline.search.local.lists.plant import SKIP, Plant, mode_on
from dueline.search.run import Run

_MOST_TASKS_FOR_EVERY_RULE = 20_000
_COUNTS_SKIPPED = frozenset({Objective.LATE_TASKS, Objective.SKIPPED_TASKS})


def first_schedule(run: Run) -> None:
    """Offer the run a schedule that follows its hint, or else the best of a few rules' schedules.

    With deadlines, pins, maximum lags, no-idle machines or users' rules there may be none.
    """
    builder = Builder(Plant(run.model), run.limits)
    for follows_hint in attempts(run, builder):
        if builder.excess == 0:
            schedule = schedule_of(builder.plant, builder.mode, builder.time)
            (run.propose if run.model.propagators else run.offer)(schedule)
        enough = follows_hint or run.model.size > _MOST_TASKS_FOR_EVERY_RULE
        if run.closed or (enough and run.best is not None):
            return
        run.limits.check()


def attempts(run: Run, builder: Builder) -> Iterator[bool]:
    """Fill the builder by one rule after another, each time yielding whether the rule was the hint."""
    model, plant = run.model, builder.plant
    if run.hint is not None:
        _follow(run.hint, builder)
        yield True
    ranking = priorities.longest_first(plant)
    rankings = []
    if run.objective not in (Objective.COMPLETION, Objective.SKIPPED_TASKS):
        rankings.append(priorities.by_dates(plant, task_due_dates(model, run.objective), ranking))
    if not run.objective.is_maximum:
        rankings.append(priorities.by_work_per_weight(plant))
    rules = [(ranking, True) for ranking in rankings]
    if model.pins or model.deadlines.count(None) < model.size:
        deadlines = list(model.deadlines)
        for task, start in model.pins.items():
            deadlines[task] = start + model.durations[task]
        urgent = priorities.by_dates(plant, deadlines, rankings[0])
        rules += [(urgent, True), (urgent, False)]
    elif plant.has_maximum_lags or len(builder.no_idle):
        rules.append((rankings[0], False))
    run_optional = not _COUNTS_SKIPPED.isdisjoint([*run.objectives, *run.ceilings])
    for ranking, by_clock in rules:
        choose_runners(builder, ranking, run_optional)
        Dispatcher(builder, ranking, by_clock).run()
        yield False


def _follow(hint: Schedule, builder: Builder) -> None:
    """Keep the hint's order, machines and choices, as far as the model still allows them."""
    plant = builder.plant
    ranking = priorities.as_scheduled(hint, priorities.longest_first(plant))
    choose_runners(builder, priorities.skipped_last(hint, ranking), True)
    for task, machine in enumerate(hint.machines):
        if task in hint.skipped:
            if plant.may_drop(task):
                builder.wish[task] = SKIP
        elif builder.wish[task] != SKIP:
            builder.wish[task] = mode_on(plant.modes, task, machine)
    Dispatcher(builder, ranking, False).run()
