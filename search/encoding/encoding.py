"""A whole model on a store, with the solver that searches it."""

from collections.abc import Sequence
from functools import partial

from dueline.engine.activity import ActivityBrancher
from dueline.engine.domains import EVENT_SIZE, Domains
from dueline.engine.limits import Limits
from dueline.engine.literals import TRUE
from dueline.engine.lowest_first import LowestFirstBrancher
from dueline.engine.solver import Solver
from dueline.engine.store import DomainStore
from dueline.instances.horizon import horizon, is_open_ended, widest_horizon
from dueline.instances.objectives import Goal, Objective
from dueline.instances.objectives.linear_cost import LinearCost
from dueline.instances.objectives.sums import Earliness
from dueline.instances.schedule import Schedule
from dueline.instances.timing import held_by
from dueline.propagators.switches import (
    DETECTABLE_PRECEDENCES,
    EDGE_FINDING,
    RESOURCE_DISJUNCTIONS,
    active_rules,
)
from dueline.search.branching.catalog import chosen_branchers
from dueline.search.encoding.changeovers import tour_branchers
from dueline.search.encoding.machines import TooLarge, post_machines
from dueline.search.encoding.needs import post_needs
from dueline.search.encoding.orders import Orders
from dueline.search.encoding.pools import post_pools
from dueline.search.encoding.posting import CONSTRAINTS, TERMS, Posting
from dueline.search.encoding.sums import post_linear
from dueline.search.encoding.surrogates import post_joint_budget
from dueline.search.encoding.timing import post_timed_sum, timing_branchers
from dueline.search.encoding.user_rules import AttachedRule, seen_by_rules
from dueline.search.encoding.variables import TaskVariables
from dueline.search.run import Run

DEFAULT_RULES = (EDGE_FINDING, DETECTABLE_PRECEDENCES, RESOURCE_DISJUNCTIONS)
_MOST_INTEGER_ATOMS = 200_000
_CALLS_PER_PROPAGATOR = 50
MOST_EVENTS = 4_000_000
"""A trail of 256 MB. In a long project each decision moves every later task, which fills any memory."""


def _check(limits: Limits, domains: Domains) -> None:
    """The run's limits; and, unless the user has said how much memory there is, the length of the trail."""
    limits.check()
    if limits.megabytes is None and domains.size > MOST_EVENTS * EVENT_SIZE:
        raise TooLarge


def _post_constraints(posting: Posting, sequenced: bool) -> None:
    post_needs(posting)
    post_pools(posting)
    for kind, records in posting.tasks.model.constraints.by_kind():
        post = CONSTRAINTS[kind]
        for record in records:
            post(posting, record)
    if not sequenced:
        post_machines(posting)
    for post_later in posting.after_machines:
        post_later()
    post_joint_budget(posting)


def _post_goal(posting: Posting, goal: Goal) -> int:
    """The view of a variable that is at least the goal's value."""
    # Unless it is regular, the lower bounds are not the best starts. A linear cost fixes just what it needs.
    if not all(term.regular or isinstance(term, LinearCost) for term, _ in goal.terms):
        posting.timed.update(range(posting.tasks.model.size))
    costs = [((TERMS[type(term)](posting, term), 0), factor) for term, factor in goal.terms]
    if any(isinstance(term, Earliness) for term, _ in goal.terms):
        return post_timed_sum(posting, [(view, factor) for (view, _), factor in costs])
    return post_linear(posting.tasks, costs) if goal.sole_term is None else costs[0][0][0]


class Encoding:
    """The numbering of the variables depends on the model and the switches alone, so workers agree on it.

    `timed` are the tasks whose start times the order Booleans do not settle. In an open-ended model the
    horizon is as wide as the arithmetic allows, and `span` is a variable for the latest end, which the search
    bounds by assumption.
    """

    def __init__(self, run: Run, sequenced: bool = False) -> None:
        """`sequenced` says that the precedences already put each machine's and group's tasks in a line."""
        model, options = run.model, run.options
        self.model = model
        self.store = DomainStore(run.limits.check)
        self.store.meter.check = partial(_check, run.limits, self.store.domains)
        goals = [run.objective, *run.ceilings]
        is_open = is_open_ended(model, goals)
        end = widest_horizon(model, goals) if is_open else horizon(model, goals)
        self.tasks = TaskVariables(model, self.store, end)
        self.orders = Orders(self.tasks)
        rules = active_rules(DEFAULT_RULES, options.enabled, options.disabled)
        posting = Posting(self.tasks, self.orders, rules, options.disabled)
        _post_constraints(posting, sequenced)
        self.cost = _post_goal(posting, run.objective)
        self.capped: dict[Goal, int] = {}  # the views of the goals that have ceilings
        for goal, most in run.ceilings.items():
            self.capped[goal] = _post_goal(posting, goal)
            self.store.require_at_most(self.capped[goal], most)
        self.span = _post_goal(posting, Objective.MAKESPAN) if is_open else None
        self.timed = posting.timed
        self.sums = posting.sums
        self.integers = [*posting.integers, *self.sums.to_fix]
        self.rules = [AttachedRule(self.tasks, rule) for rule in model.propagators]
        self.store.patience = _CALLS_PER_PROPAGATOR * len(self.store.propagators)
        self.solver = self._make_solver(run)

    def _make_solver(self, run: Run) -> Solver:
        store, tasks = self.store, self.tasks
        if run.upper is not None:
            store.require_at_most(self.cost, run.upper)
        if self.span is None:
            store.propagate()  # narrow domains make fine-grained atoms
        integers = [view for view, _ in self._to_fix(sorted(self.timed))]
        integers = list(dict.fromkeys([*integers, *self.sums.further_atoms()]))
        activity = ActivityBrancher(
            store, tasks.decisions, integers, _MOST_INTEGER_ATOMS // (len(integers) + 200) + 1
        )
        fixed = range(self.model.size) if self.rules else sorted(self.timed)
        shown = seen_by_rules(tasks) if self.rules else []
        starts = LowestFirstBrancher(store, self._to_fix(fixed) + shown)
        cheapest = [*self.sums.branchers(), *timing_branchers(store, self._to_fix(fixed))]
        first = [*chosen_branchers(tasks, run.options.branching), *tour_branchers(store, run.objective)]
        solver = Solver(store, [*first, activity, *cheapest, starts])
        if self.rules:
            solver.confirm = self._confirm
        return solver

    def _to_fix(self, timed: Sequence[int]) -> list[tuple[int, int]]:
        """The (view, presence) of these tasks' starts, of the ends that those leave open, and of the rest."""
        tasks, model = self.tasks, self.model
        elastic = (t for t in timed if t in model.detailed and any(m.is_elastic for m in model.modes_of(t)))
        return [
            *((tasks.start[task][0], tasks.presence[task]) for task in timed),
            *((tasks.end[task][0], tasks.presence[task]) for task in elastic),
            *((view, TRUE) for view in self.integers),
        ]

    def _confirm(self) -> bool:
        schedule = self.tasks.schedule()
        return all(rule.confirm(schedule) for rule in self.rules)

    def steer_to(self, schedule: Schedule) -> None:
        """Let decisions go the way of this schedule, which need not be feasible."""
        tasks, guide = self.tasks, self.solver.guide
        starts, ends, machines, skipped = schedule.starts, schedule.ends, schedule.machines, schedule.skipped
        for task, start in enumerate(starts):
            guide[tasks.start[task][0]] = start
            guide[tasks.presence[task]] = int(task not in skipped)
            for machine, mode in tasks.on[task].items():
                guide[mode] = int(task not in skipped and machine == machines[task])
        for task in self.model.detailed:
            self._steer_details(schedule, task)
        for view, value_in in tasks.guided:
            guide[view] = int(value_in(schedule))
        shared = tasks.shared
        held = {task: set(held_by(schedule, task)) for task in schedule.extras}

        def share_an_extra(one: int, other: int) -> bool:
            return bool((held.get(one, {machines[one]}) & held.get(other, {machines[other]})) - shared)

        for boolean, earlier, later, may_not_meet in self.orders.made:
            if held and may_not_meet and (earlier in held or later in held):
                guide[boolean] = int(ends[earlier] <= starts[later] and share_an_extra(earlier, later))
            elif may_not_meet and (machines[earlier] != machines[later] or machines[later] in shared):
                guide[boolean] = 0
            else:
                guide[boolean] = int((starts[earlier], ends[earlier]) <= (starts[later], ends[later]))
        self.store.meter.spend(30 * len(self.orders.made) + 100 * len(starts))

    def _steer_details(self, schedule: Schedule, task: int) -> None:
        tasks, guide = self.tasks, self.solver.guide
        if not tasks.has_fixed_length(task):
            guide[tasks.end[task][0]] = schedule.ends[task]
        for boolean in (*tasks.on[task].values(), *(boolean for _, boolean in tasks.ways(task))):
            guide[boolean] = 0
        if task not in schedule.skipped:
            for boolean in (tasks.presence[task], *tasks.choices_in(schedule, task)):
                guide[boolean] = 1
