"""For a model with users' rules: search without them, where the fast methods work, and then put them back."""

from collections.abc import Iterator
from itertools import pairwise, permutations

import attrs

from dueline.engine.solver import SOLVED
from dueline.engine.store import NoFixpoint
from dueline.instances.derive import copy_of
from dueline.instances.entities import NO_MACHINE, Precedence, Rule, Task
from dueline.instances.errors import RuleError
from dueline.instances.model import Model
from dueline.instances.schedule import Schedule
from dueline.instances.values import MAX_VALUE
from dueline.propagators.box_store import BoxStore, Key
from dueline.propagators.propagator import Propagator, call
from dueline.propagators.rule_store import Failure, Quantity
from dueline.search.effort import report_effort
from dueline.search.encoding.encoding import Encoding
from dueline.search.local.improvers import improver_for
from dueline.search.one_machine import auto as one_machine
from dueline.search.run import Run

_STEPS_PER_TASK = 20_000
_LONGEST_GUESS = 1 << 32  # keeps the copy's horizon within range
_WORK_PER_TASK_BETWEEN_REPAIRS = 50  # microseconds' worth, about what a repair costs


class RuleFreeSearch:
    """Solves a copy of the model without the rules, and repairs each of its schedules.

    In a repair the machines keep their order, and the engine moves the tasks as late as the rules demand.
    A rule that behaves like a precedence is imitated by one in the copy. That is a guess, so the copy's
    bounds count only if there is none.
    """

    def __init__(self, run: Run, seed: int) -> None:
        self.run = run
        relaxed = copy_of(run.model)
        relaxed.propagators = []
        guesses = [arc for rule in run.model.propagators for arc in _apparent_precedences(run.model, rule)]
        relaxed.precedences += guesses
        self.is_relaxation = not guesses
        self.relaxed = run.side_run(relaxed)
        self.relaxed.ceilings = run.ceilings  # but not its bound, which may rest on the rules
        if not run.ceilings and one_machine.accepts(relaxed):
            one_machine.solve(self.relaxed, briefly=True)
        self.improver = improver_for(self.relaxed, seed)
        self.repaired: Schedule | None = None
        self.credit = 0

    def step(self, work: int) -> None:
        run, relaxed = self.run, self.relaxed
        if self.improver is not None and not relaxed.closed:
            self.improver.step(work)
        if self.is_relaxation and relaxed.infeasible:
            run.prove_infeasible(relaxed.suspects)
        elif self.is_relaxation and relaxed.lower is not None:
            run.raise_bound(relaxed.lower)
        self.credit += work
        if (
            relaxed.best is not None
            and relaxed.best is not self.repaired
            and (self.credit > 0 or relaxed.closed)
        ):
            self.repaired = relaxed.best
            self.credit = -_WORK_PER_TASK_BETWEEN_REPAIRS * run.model.size
            _repair(run, relaxed.best)


def _apparent_precedences(model: Model, rule: Rule) -> Iterator[Precedence]:
    """Try a rule on two tasks with one of them late: does the other follow it at a steady distance?"""
    tasks = {model.index_of(task) for task in rule.tasks}
    if isinstance(rule, Propagator) and len(tasks) == 2 and not rule.stateful:
        for first, second in permutations(sorted(tasks)):
            reach = abs(model.releases[second] - model.releases[first]) + 1
            lags = {_lag_behind(model, rule, first, second, late) for late in (reach, reach + 1)}
            lag = lags.pop()
            if not lags and lag is not None and 0 <= lag <= _LONGEST_GUESS:
                yield Precedence(first, second, lag)


def _lag_behind(model: Model, rule: Propagator, first: int, second: int, late: int) -> int | None:
    def initial(key: Key) -> tuple[int, int]:
        task, quantity, _ = key
        return (
            (0, 1)
            if quantity is Quantity.RUNS
            else (model.releases[task] + late * (task == first), MAX_VALUE)
        )

    store = BoxStore(model, initial, rigid=True)
    try:
        call(rule.name, rule.propagate, store)
    except (Failure, RuleError):  # these bounds are made up, so the rule is not to blame
        return None
    return store.earliest_start(Task(model, second)) - store.earliest_end(Task(model, first))


def _repair(run: Run, schedule: Schedule) -> None:
    fixed = run.side_run(_in_that_order(run.model, schedule))
    encoding = Encoding(fixed, sequenced=True)
    tasks = encoding.tasks
    for task, machine in enumerate(schedule.machines):
        encoding.store.require(
            tasks.presence[task] ^ 1 if task in schedule.skipped else tasks.on[task][machine], 1
        )
    if run.upper is not None:
        encoding.store.require(encoding.cost ^ 1, 1 - (run.upper - 1))
    encoding.steer_to(schedule)
    # A rule may close a cycle with the fixed order. A limit on the span ends the creeping that follows.
    first, last = min(run.model.releases), max(schedule.ends)
    if encoding.span is not None:
        encoding.store.require(encoding.span ^ 1, 1 - (last + 3 * abs(last - first)))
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
        hosted.setdefault(schedule.machines[task], []).append(task)
    hosted.pop(NO_MACHINE, None)
    groups = (sorted(rank.keys() & group, key=rank.__getitem__) for group in model.no_overlaps)
    for line in (*hosted.values(), *groups):
        fixed.precedences += (Precedence(*pair) for pair in pairwise(line))
    for machine, line in hosted.items():
        no_idle = model.machines[machine].no_idle
        lasting = [task for task in line if schedule.ends[task] > schedule.starts[task]]
        if lasting and (initial := model.setup_time(machine, None, lasting[0])):
            fixed.releases[lasting[0]] = max(initial, model.releases[lasting[0]])
        for before, after in pairwise(lasting if no_idle or machine in model.setups else ()):
            setup = model.setup_time(machine, before, after)
            fixed.precedences.append(Precedence(before, after, setup, setup if no_idle else None))
    return fixed
