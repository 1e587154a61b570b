"""A whole model on a store, with the solver that searches it."""

from collections.abc import Iterable
from functools import partial

from dueline.engine.activity import ActivityBrancher
from dueline.engine.domains import EVENT_SIZE, Domains
from dueline.engine.limits import Limits
from dueline.engine.lowest_first import LowestFirstBrancher
from dueline.engine.solver import Solver
from dueline.engine.store import DomainStore
from dueline.instances.entities import Objective, Precedence
from dueline.instances.horizon import horizon, widest_horizon
from dueline.instances.schedule import Schedule
from dueline.propagators.switches import (
    DETECTABLE_PRECEDENCES,
    EDGE_FINDING,
    RESOURCE_DISJUNCTIONS,
    active_rules,
)
from dueline.search.branching.catalog import chosen_branchers
from dueline.search.encoding.costs import post_objective
from dueline.search.encoding.machines import TooLarge, post_calendars, post_machines
from dueline.search.encoding.orders import Orders
from dueline.search.encoding.resources import post_consumable, post_resource
from dueline.search.encoding.user_rules import AttachedRule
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


class Encoding:
    """The numbering of the variables depends on the model and the switches alone, so workers agree on it.

    `timed` are the tasks whose start times the order Booleans do not settle. A user's rule may push tasks
    any distance, so with one the horizon is as wide as the arithmetic allows, and `span` is a variable for
    the latest end, which the search bounds by assumption.
    """

    def __init__(self, run: Run, sequenced: bool = False) -> None:
        """`sequenced` says that the precedences already put each machine's and group's tasks in a line."""
        model, options = run.model, run.options
        self.model = model
        self.store = DomainStore(run.limits.check)
        self.store.meter.check = partial(_check, run.limits, self.store.domains)
        end = widest_horizon(model, [run.objective, *run.ceilings]) if model.propagators else horizon(model)
        self.tasks = TaskVariables(model, self.store, end)
        self.orders = Orders(self.tasks)
        self._post_precedences(model.precedences)
        rules = active_rules(DEFAULT_RULES, options.enabled, options.disabled)
        self.timed = set() if sequenced else post_machines(self.tasks, self.orders, rules)
        post_calendars(self.tasks)
        for resource, demands in enumerate(model.demands):
            post_resource(self.tasks, self.orders, resource, rules, options.disabled)
            self.timed.update(demands)
        for consumable, amounts in enumerate(model.consumption):
            post_consumable(self.tasks, consumable)
            self.timed.update(amounts)
        self.cost = post_objective(self.tasks, run.objective)
        for objective, most in run.ceilings.items():
            self.store.require_at_most(post_objective(self.tasks, objective), most)
        self.span = post_objective(self.tasks, Objective.MAKESPAN) if model.propagators else None
        self.rules = [AttachedRule(self.tasks, rule) for rule in model.propagators]
        self.store.patience = _CALLS_PER_PROPAGATOR * len(self.store.propagators)
        self.solver = self._make_solver(run)

    def _post_precedences(self, precedences: Iterable[Precedence]) -> None:
        tasks = self.tasks
        for arc in precedences:
            first = (tasks.end if arc.link.from_end else tasks.start)[arc.before]
            second = (tasks.end if arc.link.to_end else tasks.start)[arc.after]
            guard = tasks.both(tasks.presence[arc.before], tasks.presence[arc.after])
            tasks.separate(first, second, arc.lag, guard)
            if arc.max_lag is not None:
                tasks.separate(second, first, -arc.max_lag, guard)
            self.store.meter.spend(300)

    def _make_solver(self, run: Run) -> Solver:
        store, tasks = self.store, self.tasks
        if run.upper is not None:
            store.require_at_most(self.cost, run.upper)
        if self.span is None:
            store.propagate()  # narrow domains make fine-grained atoms
        integers = [tasks.start[task][0] for task in sorted(self.timed)]
        activity = ActivityBrancher(
            store, tasks.decisions, integers, _MOST_INTEGER_ATOMS // (len(integers) + 200) + 1
        )
        # Edges and calendars hold at the lower bounds by themselves; the other rules need fixed starts.
        fixed = range(self.model.size) if self.rules else sorted(self.timed)
        starts = LowestFirstBrancher(store, [(tasks.start[t][0], tasks.presence[t]) for t in fixed])
        solver = Solver(store, [*chosen_branchers(tasks, run.options.branching), activity, starts])
        if self.rules:
            solver.confirm = self._confirm
        return solver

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
        for boolean, earlier, later, may_not_meet in self.orders.made:
            if may_not_meet and machines[earlier] != machines[later]:
                guide[boolean] = 0
            else:
                guide[boolean] = int((starts[earlier], ends[earlier]) <= (starts[later], ends[later]))
        self.store.meter.spend(30 * len(self.orders.made) + 100 * len(starts))
