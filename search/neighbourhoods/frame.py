"""One standing encoding of the whole model, on which a try keeps most of a schedule by assumption."""

from random import Random

import attrs

from dueline.engine.activity import ActivityBrancher
from dueline.engine.domains import DECISION, FIRST_PROPAGATOR
from dueline.engine.literals import TRUE, negated, variable_of
from dueline.engine.vectors import filled
from dueline.instances.amounts import demand_for
from dueline.instances.objectives import objective_value
from dueline.instances.schedule import Schedule
from dueline.propagators.cost_sum import CostSum
from dueline.propagators.switches import DETECTABLE_PRECEDENCES, EDGE_FINDING, RESOURCE_OVERLOAD
from dueline.propagators.timing_bound import TimingBound
from dueline.search.encoding.encoding import Encoding
from dueline.search.encoding.variables import TaskVariables
from dueline.search.neighbourhoods.chains import Chains
from dueline.search.neighbourhoods.clashes import ClashBrancher
from dueline.search.neighbourhoods.flow_bound import FlowBound
from dueline.search.neighbourhoods.kept import FREE, KEPT, LOOSE, KeptBooleans, Tie
from dueline.search.neighbourhoods.loads import Loads, OverloadBrancher
from dueline.search.neighbourhoods.shortcuts import is_timed_by_flow, only_resources_are_timed
from dueline.search.neighbourhoods.thinning import Thinning
from dueline.search.run import Run

# With most of the orders known, these rules cost more than they find.
_RESTING_RULES = frozenset({EDGE_FINDING, DETECTABLE_PRECEDENCES, RESOURCE_OVERLOAD})
_ATOMS_PER_INTEGER = 16
_STEPS_PER_TRY = 15_000
_STEPS_PER_TASK = 60
_STEPS_PER_VIEW = 12  # for the vectors that are laid out anew


def lean_run(run: Run) -> Run:
    """A run without a schedule, so that the root of its encoding also admits worse ones than the best."""
    side = run.side_run(run.model)
    disabled = side.options.disabled | (_RESTING_RULES - side.options.enabled)
    side.options, side.ceilings = attrs.evolve(side.options, disabled=disabled), run.ceilings
    return side


class Frame:
    """Tasks that are not free keep their order on machines, and in the chains of each shared resource.

    A try is `enter`, a search, and `leave`. It changes the store's edges, so nothing else may use the store.
    """

    def __init__(self, run: Run) -> None:
        self.encoding = encoding = Encoding(lean_run(run))
        self.store, self.solver, self.tasks = encoding.store, encoding.solver, encoding.tasks
        self.goal = run.objective
        self.store.propagate()
        self.choices = [_choices_of(self.tasks, task) for task in range(run.model.size)]
        self.sure_orders = sum(not may_not_meet for *_, may_not_meet in encoding.orders.made)
        self.ties = self._ties()
        self.kept = KeptBooleans(self.store, self.ties)
        loads = _loads_of(self.tasks)
        self.chains = Chains(self.store, loads)
        self.thinning = Thinning(self.store, loads, run.model.durations)
        self.starts = filled(run.model.size, 0)
        branchers = self.solver.branchers
        activity = next(one for one in branchers if isinstance(one, ActivityBrancher))
        self.activity, self.integers = branchers.index(activity), _integers_of(activity)
        if only_resources_are_timed(run, encoding):
            capacities = [resource.capacity for resource in run.model.resources]
            branchers[-1] = OverloadBrancher(self.store, loads, capacities, branchers[-1])
        timing = next((rule for rule in self.store.propagators if isinstance(rule, TimingBound)), None)
        self.decisions = self.tasks.decisions
        self.flow: FlowBound | None = None  # if it gives the times of a solution
        if timing is not None and is_timed_by_flow(run):
            self._branch_on_clashes(timing, loads)
        self.store.meter.spend(300 * len(encoding.orders.made) + 3000 * run.model.size)
        self.is_raised = False

    def solution(self) -> Schedule:
        """The one that the solver has stopped at."""
        schedule, tasks = self.tasks.schedule(), self.tasks
        if self.flow is None:
            return schedule
        value_of = self.flow.value_of
        starts = [value_of(view) for view, _ in tasks.start]
        return attrs.evolve(
            schedule, starts=starts, ends=[value_of(view) + offset for view, offset in tasks.end]
        )

    def cost_of(self, solution: Schedule) -> int:
        if self.flow is None:
            return int(self.store.domains.lower[self.encoding.cost])
        return objective_value(solution, self.goal)

    def steer_to(self, schedule: Schedule, value: int) -> None:
        self.encoding.steer_to(schedule)
        self.solver.guide[TRUE], self.solver.guide[self.encoding.cost] = 1, value

    def keep(self, schedule: Schedule) -> None:
        """Later tries start from this schedule, which the solver's guide must show."""
        self.kept.remember(self.solver.guide)
        for task, start in enumerate(schedule.starts):
            self.starts[task] = start

    def enter(self, free: list[int], loose: list[int], most: int, latest_end: int) -> bool:
        """Assume all the rest, and a cost of at `most` so much. False if that fails at once."""
        store, kept, domains, span = self.store, self.kept, self.store.domains, self.encoding.span
        freedom = filled(len(self.starts), KEPT)
        for tasks, how in ((loose, LOOSE), (free, FREE)):
            for task in tasks:
                freedom[task] = how
        store.meter.spend(
            _STEPS_PER_TRY + _STEPS_PER_TASK * len(freedom) + _STEPS_PER_VIEW * len(kept.values)
        )
        kept.recall(self.solver.guide)
        self.solver.assume([], lasting=False)
        domains.open_level()
        if not (kept.assume(freedom) and domains.lower_to(self.encoding.cost, most, DECISION)):
            return False
        if span is not None and not domains.lower_to(span, latest_end, DECISION):
            return False
        self.thinning.lay_out(self.starts)
        self.chains.link(kept.values, freedom)
        store.edges.index()
        if not (self.thinning.push(kept.values) and store.propagate()):
            return False
        store.edges.index()  # without those that the narrow windows have settled
        kept.raise_root()
        self.is_raised = True
        fresh = ActivityBrancher(store, self.decisions, self.integers, _ATOMS_PER_INTEGER)
        self.solver.branchers[self.activity] = fresh
        return True

    def shift(self, shifts: dict[int, int]) -> None:
        """Steer the search as if these tasks started so much later."""
        times = self.starts[:]
        for task, shift in shifts.items():
            times[task] += shift
            self.solver.guide[self.tasks.start[task][0]] = times[task]
        self.kept.reorder(self.solver.guide, times, self.sure_orders)

    def prefer(self, task: int, way: int) -> None:
        """Steer the search to the mode at this place among the task's."""
        for at, (_, boolean) in enumerate(self.tasks.ways(task)):
            self.solver.guide[boolean] = int(at == way)

    def disturb(self, schedule: Schedule, random: Random, count: int) -> None:
        """Assume, besides, that a few things are not as in this schedule."""
        booleans = self._undoing(schedule)
        for boolean in random.sample(booleans, min(count, len(booleans))):
            self.store.domains.raise_to(boolean, 1, DECISION)

    def leave(self) -> None:
        if self.is_raised:
            self.kept.restore_root()
        self.is_raised = False
        if self.store.clauses.learnt:
            self.store.meter.spend(
                2 * self.store.clauses.arena.size + _STEPS_PER_VIEW * len(self.kept.values)
            )
        self.solver.forget_all()

    def _branch_on_clashes(self, timing: TimingBound, loads: Loads) -> None:
        orders = {boolean for boolean, *_ in self.encoding.orders.made}
        self.decisions, self.integers = [boolean for boolean in self.decisions if boolean not in orders], []
        self.flow = FlowBound(self.store, timing, self.kept.values)
        self.store.propagators[timing.source - FIRST_PROPAGATOR] = self.flow
        clashes = ClashBrancher(self.store, self.flow, self.kept, loads, len(orders))
        self.solver.branchers[self.activity + 1 :] = [clashes]
        self.solver.confirm = self.flow.propagate
        for rule in self.store.propagators:  # bounds from the sums would only blur the flow's reasons
            if isinstance(rule, CostSum):
                rule.prunes = False

    def _undoing(self, schedule: Schedule) -> list[int]:
        """Open Booleans that would each undo a choice, or the order of two tasks that touch."""
        kept, starts, ends = self.kept, schedule.starts, schedule.ends
        self.store.meter.spend(25 * kept.opened.size)
        ties = (self.ties[at] for at in kept.opened.items[: kept.opened.size])
        return [
            negated(boolean) if kept.values[boolean] else boolean
            for boolean, one, other, _, if_false in ties
            if one == other or ends[one] == starts[other] or ends[other] == starts[one]
            if (kept.values[boolean] or if_false == FREE) and self.store.domains.is_open(boolean, 1)
        ]

    def _ties(self) -> list[Tie]:
        """The orders of tasks that are sure to meet come first. Not to meet is a matter of choices."""
        orders = self.encoding.orders
        others = dict.fromkeys((variable_of(boolean), one, other) for boolean, one, other in orders.kept)
        return [
            *((b, one, other, FREE, FREE) for b, one, other, may_not_meet in orders.made if not may_not_meet),
            *((b, one, other, FREE, LOOSE) for b, one, other, may_not_meet in orders.made if may_not_meet),
            *((b, one, other, FREE, LOOSE) for b, one, other in others if b != TRUE),
            *((b, task, task, LOOSE, LOOSE) for task, own in enumerate(self.choices) for b in own),
        ]


def _choices_of(tasks: TaskVariables, task: int) -> list[int]:
    booleans = (tasks.presence[task], *tasks.on[task].values(), *(boolean for _, boolean in tasks.ways(task)))
    return sorted(set(map(variable_of, booleans)) - {TRUE})


def _loads_of(tasks: TaskVariables) -> Loads:
    model = tasks.model
    ways = [
        (task, boolean, [own.get(task, 0) + demand_for(at)(mode) for at, own in enumerate(model.demands)])
        for task in range(model.size if model.resources else 0)
        for mode, boolean in tasks.ways(task)
    ]
    times = [(start, *end) for (start, _), end in zip(tasks.start, tasks.end, strict=True)]
    return Loads(tasks.store, times, ways, len(model.resources))


def _integers_of(activity: ActivityBrancher) -> list[int]:
    return list(dict.fromkeys(activity.atom_view.items[activity.booleans : activity.atom_view.size]))
