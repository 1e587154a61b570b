"""A first schedule for any model, by priority rules."""

from collections.abc import Iterator
from operator import itemgetter

from dueline.engine.vectors import INFINITY, filled, sort_by
from dueline.instances.constraints.selection import Selection
from dueline.instances.features import Feature, features_of
from dueline.instances.objectives.changeovers import SetupTime
from dueline.instances.objectives.maxima import Maximum
from dueline.instances.objectives.sums import Sum
from dueline.instances.objectives.term import EndTerm
from dueline.instances.schedule import Schedule
from dueline.search.local.lists import priorities
from dueline.search.local.lists.builder import Builder
from dueline.search.local.lists.closing import dispatch_seamlessly
from dueline.search.local.lists.dispatcher import Dispatcher, choose_runners, dispatch
from dueline.search.local.lists.plant import ANY_MODE, SKIP
from dueline.search.local.scope import can_be_built, honours_constraints
from dueline.search.run import Run

_MOST_TASKS_FOR_EVERY_RULE = 20_000
_SEAMLESS_PASSES = 6
_PRONE_TO_DEADLOCK = (Feature.BLOCKING, Feature.STORES, Feature.BATCHES)


def first_schedule(run: Run) -> None:
    """Offer the run a schedule that follows its hint, or else the best of a few rules' schedules.

    With deadlines, pins, maximum lags, no-idle machines or what it does not know, such as users' rules,
    there may be none.
    """
    if not can_be_built(run.model):
        return
    builder = Builder(run)
    for may_stop in attempts(run, builder):
        if builder.excess == 0:
            schedule = builder.schedule()
            (run.offer if honours_constraints(run.model) else run.propose)(schedule)
        if run.closed or (may_stop and run.best is not None):
            return
        run.limits.check()


def first_guide(run: Run) -> Schedule | None:
    """What the exact search steers towards while there is no schedule, if not the earliest starts.

    Those let every job in at once, and the search is then slow to get out of the deadlock.
    """
    if features_of(run.model).isdisjoint(_PRONE_TO_DEADLOCK) or not can_be_built(run.model):
        return None
    builder = Builder(run)
    next(attempts(run, builder))
    return builder.schedule()


def attempts(run: Run, builder: Builder) -> Iterator[bool]:
    """Fill the builder by one rule after another; each time yield whether a schedule by now is enough."""
    model, plant = run.model, builder.plant
    if run.hint is not None:
        _follow(run.hint, builder)
        yield True
    run_optional = any(isinstance(term, Sum) and term.rates.if_skipped for term in run.terms)
    leading = max(run.objective.terms, key=itemgetter(1))[0]
    is_dated = isinstance(leading, Maximum) or leading.needs_due_dates
    large = model.size > _MOST_TASKS_FOR_EVERY_RULE

    if isinstance(leading, SetupTime) and model.families:
        _follow_families(builder, run_optional)
        yield False
    if not (is_dated and isinstance(leading, EndTerm)):
        ranking = priorities.by_work_per_weight(plant)
    else:
        dues = leading.due_dates(model)
        ranking = priorities.longest_first(plant)
        run.limits.check()
        ranking = priorities.by_dates(plant, dues, ranking)
    run.limits.check()
    dispatch(builder, ranking, run_optional, True)
    if builder.excess and builder.broken_relations() and _settle_choices(run, builder):
        dispatch(builder, ranking, run_optional, True)
    if is_dated and isinstance(leading, Sum):
        yield False
        dispatch(builder, priorities.by_work_per_weight(plant), run_optional, True)
    yield large
    if min(plant.latest) < INFINITY:
        ranking = priorities.by_deadlines(plant, ranking)
        dispatch(builder, ranking, run_optional, True)
        yield large
    elif not (plant.has_maximum_lags or len(builder.no_idle) or builder.excess):
        return
    dispatch(builder, ranking, run_optional, False)
    yield True
    if len(builder.no_idle):
        yield from seamless_attempts(run, builder, _SEAMLESS_PASSES)


def seamless_attempts(run: Run, builder: Builder, passes: int) -> Iterator[bool]:
    """For machines that may not idle. The most work remaining goes first, lest they starve."""
    plant = builder.plant
    ends: list[int | None] = [0] * plant.size
    ranking = priorities.by_deadlines(
        plant, priorities.by_dates(plant, ends, priorities.longest_first(plant))
    )
    opens = filled(plant.machine_count, min(run.model.releases))
    for _ in range(passes):
        choose_runners(builder, ranking, False)
        dispatch_seamlessly(builder, ranking, opens)
        yield True


def _settle_choices(run: Run, builder: Builder) -> bool:
    """Hold the tasks that relations speak of to choices that meet them, near to those in the builder."""
    from dueline.search.local.choices import ON_CHOICES, nearest_choices, related_tasks

    chosen, plant = nearest_choices(run, builder.schedule()), builder.plant
    if chosen is None:
        return False
    for task in run.model.optional:
        builder.settled[task] = SKIP if task in chosen.skipped else ANY_MODE
    for record in run.model.constraints:
        if isinstance(record, ON_CHOICES) and not isinstance(record, Selection):
            for task in set(related_tasks(record)) - chosen.skipped:
                builder.settled[task] = plant.mode_in(chosen, task)
    return True


def _follow_families(builder: Builder, run_optional: bool) -> None:
    """One family after another, even if a machine must wait for it."""
    plant = builder.plant
    ranking, numbers = priorities.by_work_per_weight(plant), filled(plant.size, 0)
    first_tasks: dict[str, int] = {}
    for task, family in plant.model.families.items():
        numbers[task] = first_tasks.setdefault(family, task + 1)
    sort_by(ranking, plant.size, numbers)
    dispatch(builder, ranking, run_optional, False)


def _follow(hint: Schedule, builder: Builder) -> None:
    """Keep the hint's order, machines and choices, as far as the model still allows them."""
    plant = builder.plant
    ranking = priorities.as_scheduled(hint, priorities.longest_first(plant))
    choose_runners(builder, priorities.skipped_last(hint, ranking), True)
    for task in range(len(hint.machines)):
        if task in hint.skipped:
            if plant.may_drop(task):
                builder.wish[task] = SKIP
        elif builder.wish[task] != SKIP:
            builder.wish[task] = plant.mode_in(hint, task)
    Dispatcher(builder, ranking, False).run()
