"""For a model with linear constraints: settle its variables, and leave the times to local search."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from operator import itemgetter

import attrs

from dueline.engine.meter import MICROSECOND, MILLISECOND
from dueline.engine.solver import SOLVED
from dueline.engine.store import NoFixpoint
from dueline.instances.constraints.precedence import Link, Precedence
from dueline.instances.constraints.side_constraints import SideConstraints
from dueline.instances.constraints.user_variables import UserVariables
from dueline.instances.derive import copy_of
from dueline.instances.errors import ModelError
from dueline.instances.horizon import horizon, refuse_overflow
from dueline.instances.linear.constraint import LinearConstraint
from dueline.instances.linear.quantities import Aspect, OfTask, Products, of_tasks, total_of, value_of
from dueline.instances.model import Model
from dueline.instances.modes import mode_in
from dueline.instances.objectives import Goal, Objective
from dueline.instances.objectives.goal import terms_of
from dueline.instances.objectives.linear_cost import LinearCost
from dueline.instances.objectives.stated import sum_of
from dueline.instances.schedule import Schedule
from dueline.instances.values import MAX_VALUE
from dueline.search.encoding.encoding import Encoding
from dueline.search.encoding.machines import TooLarge
from dueline.search.local.dispatch import first_schedule
from dueline.search.local.improvers import improver_for
from dueline.search.local.panel import Improver
from dueline.search.portfolio.rule_free import WORK_PER_TASK_BETWEEN_REPAIRS, repair
from dueline.search.run import Run

_WORK_BETWEEN_SETTLINGS = 20  # in repairs
_WORK_OF_A_DRAFT = 5 * MILLISECOND
_WORK_OF_A_DRAFT_PER_TASK = 200 * MICROSECOND


def has_linear_parts(run: Run) -> bool:
    kinds = (kind for kind, _ in run.model.constraints.by_kind())
    return not {UserVariables, SideConstraints}.isdisjoint(kinds) or LinearCost in map(type, run.terms)


def dispatch_and_repair(run: Run) -> None:
    """With nothing settled; failing that, with what would do if machines could run any number of tasks.

    A schedule that cannot be repaired still is a hint.
    """
    found = _dispatched(run, run.best)
    if run.best is None and (draft := _draft(run, found if run.hint is None else run.hint)) is not None:
        found = _dispatched(run, draft)
    if run.hint is None:
        run.hint = found


def _dispatched(run: Run, basis: Schedule | None) -> Schedule | None:
    side = _side_run(run, basis)
    first_schedule(side)
    return None if side.best is None else _take_over(run, side.best, basis)


def _draft(run: Run, guide: Schedule | None) -> Schedule | None:
    with suppress(TooLarge, NoFixpoint):
        encoding = Encoding(run.side_run(run.model), sequenced=True)
        if guide is not None:
            encoding.steer_to(guide)
        if encoding.span is not None:
            encoding.store.require_at_most(encoding.span, horizon(run.model))
        if encoding.solver.search(_WORK_OF_A_DRAFT + _WORK_OF_A_DRAFT_PER_TASK * run.model.size) == SOLVED:
            return encoding.tasks.schedule()
    return None


def settled_search(run: Run, seed: int) -> "SettledSearch | None":
    """None if the objective is all linear, so that local search cannot tell a better schedule."""
    is_blind = all(isinstance(term, LinearCost) for term, _ in run.objective.terms)
    return None if is_blind or improver_for(_side_run(run, None), seed) is None else SettledSearch(run, seed)


class SettledSearch:
    """Improves the `settled` model, and repairs its schedules where they break what that leaves out.

    That model is no relaxation, so nothing but schedules is taken from it.
    """

    def __init__(self, run: Run, seed: int) -> None:
        self.run, self.seed = run, seed
        self.improver: Improver | None = None
        self.known: Schedule | None = None  # the run's best when this search last saw it
        self.basis: Schedule | None = None  # by which the model was settled
        self.taken: Schedule | None = None
        self.work = self.next_repair = self.next_settling = 0

    def step(self, work: int) -> None:
        run = self.run
        pause = WORK_PER_TASK_BETWEEN_REPAIRS * run.model.size
        if self.improver is None or (run.best is not self.known and self.work >= self.next_settling):
            self.basis = self.known = run.best
            self.improver = improver_for(_side_run(run, self.basis), self.seed + self.work)
            self.next_settling = self.work + _WORK_BETWEEN_SETTLINGS * pause
        self.work += work
        if self.improver is None:
            return
        self.improver.step(work)
        found = self.improver.run.best
        if found is not None and found is not self.taken and self.work >= self.next_repair:
            self.taken, self.next_repair, before = found, self.work + pause, run.best
            _take_over(run, found, self.basis)
            self.known = self.known if run.best is before else run.best


def _side_run(run: Run, basis: Schedule | None) -> Run:
    model = settled(run.model, basis)
    try:
        refuse_overflow(model)
    except ModelError:  # a lag that the constraint's own reach did not count in full
        model = settled(run.model, basis, restates=False)
    side = run.side_run(model)
    side.ceilings = {goal: most for goal, most in run.ceilings.items() if not _linear_costs([goal])}
    side.hint = None if run.hint is None else attrs.evolve(run.hint, model=side.model)
    if run.best is not None:
        side.propose(attrs.evolve(run.best, model=side.model))
    return side


def _take_over(run: Run, schedule: Schedule, basis: Schedule | None) -> Schedule:
    """Offer it, repaired if need be. Returns it as it was, with the values that it was made for."""
    guide = run.hint if basis is None else basis
    schedule = attrs.evolve(schedule, model=run.model, variables={} if guide is None else guide.variables)
    if not run.propose(schedule):
        with suppress(TooLarge):
            repair(run, schedule)
    return schedule


def _linear_costs(goals: Iterable[Goal]) -> list[LinearCost]:
    return [term for term in terms_of(goals) if isinstance(term, LinearCost)]


def settled(model: Model, best: Schedule | None, restates: bool = True) -> Model:
    """A copy with nothing linear. Variables, and the choices that sums name, are as in `best`, if given.

    A constraint that then is a lag, a release or a deadline becomes one. The others are dropped.
    """
    rows, copy = model.constraints.table(SideConstraints).rows, copy_of(model)
    for kind in (UserVariables, SideConstraints):
        copy.constraints.of(kind).clear()
    terms = [pair for pair in model.objectives[0].terms if not isinstance(pair[0], LinearCost)]
    copy.minimize(sum_of(terms, None) if terms else Objective.MAKESPAN)
    sums = [*(row.parts for row in rows), *(cost.products for cost in _linear_costs(model.objectives))]
    for task in {part.task for parts in sums for part in of_tasks(parts) if not part.is_time}:
        if best is not None and task not in best.skipped and (mode := mode_in(model, best, task)):
            copy.set_modes(task, (mode,))
            copy.optional.discard(task)
    for row in rows if restates else ():
        for times, most in _on_times(row, best):
            _restate(copy, times, most)
    return copy


def _on_times(row: LinearConstraint, best: Schedule | None) -> Iterator[tuple[list[tuple[OfTask, int]], int]]:
    """Its sides that are in force, with all but the times settled."""
    if row.sign == "!=" or any(
        best is None or value_of(part, best) != wanted for part, wanted in row.only_if
    ):
        return
    for products, most in row.sides():
        times = [(part, factor) for part, factor in products if isinstance(part, OfTask) and part.is_time]
        others: Products = tuple(p for p in products if not (isinstance(p[0], OfTask) and p[0].is_time))
        if best is not None or not others:
            yield times, most - (0 if best is None else total_of(others, best))


def _restate(model: Model, times: list[tuple[OfTask, int]], most: int) -> None:
    """Where a length varies this is only near what the constraint says, which the repair makes up for."""
    if len(times) == 1:
        ((time, factor),) = times
        task, is_end = time.task, time.aspect is Aspect.END
        if factor < 0:
            earliest = -(most // -factor) - model.durations[task] * is_end
            model.releases[task] = max(model.releases[task], min(earliest, MAX_VALUE))
        elif (latest := most // factor + model.durations[task] * (not is_end)) < MAX_VALUE:
            deadline = model.deadlines[task]
            model.deadlines[task] = max(-MAX_VALUE, latest if deadline is None else min(deadline, latest))
    elif len(times) == 2 and times[0][1] == -times[1][1]:
        (after, _), (before, factor) = sorted(times, key=itemgetter(1))
        lag = max(-MAX_VALUE, min(-(most // factor), MAX_VALUE))
        link = Link(f"{before.aspect}-{after.aspect}")
        model.precedences.append(Precedence(before.task, after.task, lag, None, link))
