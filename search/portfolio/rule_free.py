"""For a model with users' rules: search without them, where the fast methods work, and then put them back."""

from itertools import pairwise

import attrs

from dueline.engine.literals import negated
from dueline.engine.meter import MICROSECOND
from dueline.engine.solver import SOLVED
from dueline.engine.store import NoFixpoint
from dueline.instances.constraint import disjunctive_sets, shared_machines
from dueline.instances.constraints.precedence import Precedence
from dueline.instances.derive import copy_of
from dueline.instances.model import Model
from dueline.instances.schedule import Schedule
from dueline.instances.timing import held_by
from dueline.search.encoding.encoding import Encoding
from dueline.search.exact.root_bound import raise_root_bound
from dueline.search.exact.statistics import report_effort
from dueline.search.local.improvers import improver_for
from dueline.search.one_machine import auto as one_machine
from dueline.search.presolve import lowered_twin
from dueline.search.run import Run

_STEPS_PER_TASK = 20_000  # what a repair may take
_LONGEST_STRETCH = 3  # how far beyond its end a repair may push a schedule, in its own lengths
WORK_PER_TASK_BETWEEN_REPAIRS = 50 * MICROSECOND  # about what a repair costs


class RuleFreeSearch:
    """Solves a copy of the model without the rules, and repairs each of its schedules.

    In a repair the machines keep their order, and the engine moves the tasks as late as the rules demand.
    The copy is a relaxation, so its bounds hold.
    """

    def __init__(self, run: Run, seed: int) -> None:
        self.run = run
        relaxed = copy_of(run.model)
        relaxed.propagators = []
        self.relaxed = run.side_run(relaxed)
        self.relaxed.ceilings = run.ceilings  # but not its bound, which may rest on the rules
        self.lowered = lowered_twin(self.relaxed)
        searched = self.relaxed if self.lowered is None else self.lowered.run
        if self.lowered is not None:  # the run's own bound has not seen what is lowered here
            raise_root_bound(searched)
        if not run.ceilings and one_machine.accepts(searched.model):
            one_machine.solve(searched, briefly=True)
        self.improver = improver_for(searched, seed)
        self.repaired: Schedule | None = None
        self.budget = 0

    def step(self, work: int) -> None:
        run, relaxed = self.run, self.relaxed
        if self.improver is not None and not relaxed.closed:
            self.improver.step(work)
        if self.lowered is not None:
            self.lowered.report()
        if relaxed.infeasible:
            run.prove_infeasible(relaxed.suspects)
        elif relaxed.lower is not None:
            run.raise_bound(relaxed.lower)
        self.budget += work
        if (
            relaxed.best is not None
            and relaxed.best is not self.repaired
            and (self.budget > 0 or relaxed.closed)
        ):
            self.repaired = relaxed.best
            self.budget = -WORK_PER_TASK_BETWEEN_REPAIRS * run.model.size
            repair(run, relaxed.best)


def repair(run: Run, schedule: Schedule) -> None:
    """Offer the run a better schedule with the same choices and orders, if the engine soon finds one."""
    fixed = run.side_run(_in_that_order(run.model, schedule))
    encoding = Encoding(fixed, sequenced=True)
    tasks = encoding.tasks
    for task in range(run.model.size):
        choices = (
            [negated(tasks.presence[task])] if task in schedule.skipped else tasks.choices_in(schedule, task)
        )
        for boolean in choices:
            encoding.store.require(boolean, 1)
    if run.upper is not None:
        encoding.store.require_at_most(encoding.cost, run.upper - 1)
    encoding.steer_to(schedule)
    # A rule may close a cycle with the fixed order. A limit on the span ends the creeping that follows.
    first, last = min(run.model.releases), max(schedule.ends)
    if encoding.span is not None:
        encoding.store.require_at_most(encoding.span, last + _LONGEST_STRETCH * abs(last - first))
    try:
        if encoding.store.propagate() and encoding.solver.search(_STEPS_PER_TASK * run.model.size) == SOLVED:
            run.propose(attrs.evolve(tasks.schedule(), model=run.model))
    except NoFixpoint:
        pass  # the exact search will meet it too, and report it
    finally:
        report_effort(run, encoding.store)


def _in_that_order(model: Model, schedule: Schedule) -> Model:
    """The model with the schedule's orders, and the setups that follow from them, as precedences."""
    fixed = copy_of(model)
    order = sorted(
        set(range(model.size)) - schedule.skipped, key=lambda t: (schedule.starts[t], schedule.ends[t])
    )
    rank = {task: at for at, task in enumerate(order)}
    hosted: dict[int, list[int]] = {}
    for task in order:
        for machine in held_by(schedule, task):
            hosted.setdefault(machine, []).append(task)
    for machine in shared_machines(model):  # the encoding still forms the batches, steered by the schedule
        hosted.pop(machine, None)
    groups = (sorted(rank.keys() & group, key=rank.__getitem__) for group in disjunctive_sets(model))
    for line in (*hosted.values(), *groups):
        fixed.precedences.extend(Precedence(*pair) for pair in pairwise(line))
    for machine, line in hosted.items():
        no_idle = model.machines[machine].no_idle
        lasting = [task for task in line if schedule.ends[task] > schedule.starts[task]]
        if lasting and (initial := model.setup_time(machine, None, lasting[0])):
            fixed.releases[lasting[0]] = max(initial, model.releases[lasting[0]])
        for before, after in pairwise(lasting if no_idle or machine in model.setups else ()):
            setup = model.setup_time(machine, before, after)
            fixed.precedences.append(Precedence(before, after, setup, setup if no_idle else None))
    return fixed
