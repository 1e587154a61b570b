"""A lower bound on the objective from relaxations, cheap enough for any size of model."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from dueline.instances.constraint import capacities, disjunctive_sets, shared_machines, start_windows
from dueline.instances.entities import NO_JOB, NO_MACHINE
from dueline.instances.modes import machines_of
from dueline.instances.objectives.changeovers import SetupTime
from dueline.instances.objectives.maxima import Maximum, MaxLateness, MaxTardiness
from dueline.instances.objectives.sums import Completion, FlowTime, Sum
from dueline.instances.objectives.term import Term
from dueline.instances.schedule import Schedule
from dueline.search.exact.batch_bound import batch_lateness
from dueline.search.exact.precedence_graph import predecessors_first, push_starts, successors_of
from dueline.search.exact.setup_bound import least_setup_time
from dueline.search.one_machine.arrays import lateness_bound
from dueline.search.run import Run

Pools = dict[frozenset[int], list[int]]
"""By set of machines, the tasks that can run on just those."""

_ONE_MACHINE_NODES = 2000
_MOST_MACHINE_SETS = 64


def raise_root_bound(run: Run) -> None:
    """Chains of precedences; then for a maximum each machine alone, exactly, and the work on each pool."""
    relaxation, goal = _Relaxation(run), run.objective
    if isinstance(goal.sole_term, Maximum):
        for bound in relaxation.bounds(goal.sole_term):
            run.raise_bound(bound)
            run.limits.check()
        return
    total = 0
    for term, factor in goal.terms:
        least = _least_value(run, relaxation, term)
        if least is None:
            return
        total += factor * least
    run.raise_bound(total)


def _least_value(run: Run, relaxation: "_Relaxation", term: Term) -> int | None:
    """None if nothing is known. The earliest ends bound only a regular term that looks at ends alone."""
    if isinstance(term, Maximum):
        return max(relaxation.bounds(term))
    if isinstance(term, SetupTime):
        return least_setup_time(run)
    if isinstance(term, MaxTardiness):
        return _least_max_tardiness(run, relaxation, term)
    if not isinstance(term, Sum):
        return term.least(run.model)
    if run.model.optional or not term.regular:
        return 0 if min(term.rates) >= 0 else None
    unhindered = term.value(run.model, Schedule.from_starts(run.model, relaxation.heads))
    return unhindered + (_queueing(run, relaxation.heads) if type(term) in (Completion, FlowTime) else 0)


def _least_max_tardiness(run: Run, relaxation: "_Relaxation", term: MaxTardiness) -> int:
    """Something is as late as the maximum lateness must be, and it weighs at least what the lightest does."""
    lightest = min((item.weight for item in term.items(run.model)), default=0)
    return lightest * max(0, *relaxation.bounds(MaxLateness()))


def _queueing(run: Run, heads: list[int]) -> int:
    """What sharing machines adds to the weighted ends: Smith's rule, all released with the first."""
    model = run.model
    queues: defaultdict[int, list[int]] = defaultdict(list)
    for task in run.paced(range(model.size)):
        if model.job_of[task] == NO_JOB and model.machine_of[task] != NO_MACHINE and model.weights[task]:
            queues[model.machine_of[task]].append(task)
    for machine in shared_machines(model):
        queues.pop(machine, None)
    added = 0
    # Two different ratios differ by at least 1 / scale, so integers order them exactly.
    scale = max(model.weights) ** 2
    for tasks in queues.values():
        ratios = {task: scale * model.durations[task] // model.weights[task] for task in run.paced(tasks)}
        start, delay = min(heads[task] for task in tasks), 0
        for task in run.paced(sorted(tasks, key=ratios.__getitem__)):
            delay += model.weights[task] * (start - heads[task])
            start += model.durations[task]
        added += max(0, delay)
    return added


def _confined(pools: Pools, offered: list[frozenset[int]]) -> Iterator[tuple[frozenset[int], list[int]]]:
    """The busiest of the offered sets, and their union, each with the tasks that can run nowhere else."""
    busiest = sorted(offered, key=lambda machines: -len(pools[machines]))[:_MOST_MACHINE_SETS]
    for machines in {*busiest, frozenset().union(*offered)} if offered else ():
        yield machines, [task for own, tasks in pools.items() if own <= machines for task in tasks]


class _Relaxation:
    """Each task's earliest start (head), and the due date that its successors pass back to it."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.model = model = run.model
        self.successors = successors_of(model, run.paced)
        self.order = predecessors_first(self.successors, run.paced)
        self.heads = list(model.releases)
        for task, (earliest, _) in start_windows(model).items():
            self.heads[task] = max(self.heads[task], earliest)
        push_starts(model, self.heads, self.successors, run.paced(self.order))
        self.dues: dict[int, int] = {}

    def bounds(self, term: Maximum) -> Iterator[int]:
        model, dues, paced = self.model, self.dues, self.run.paced
        own = term.due_dates(model)
        dues.clear()
        dues.update(
            (task, due)
            for task, due in paced(enumerate(own))
            if due is not None and task not in model.optional
        )
        for task in paced(reversed(self.order)):
            for after, lag in self.successors[task]:
                if after in dues:
                    passed_back = dues[after] - model.durations[after] - lag
                    dues[task] = min(dues.get(task, passed_back), passed_back)
        yield max((self.heads[task] + model.durations[task] - due for task, due in dues.items()), default=0)
        pools: defaultdict[frozenset[int], list[int]] = defaultdict(list)
        for task in paced(dues):
            pools[frozenset(machines_of(model, task))].append(task)
        shared = shared_machines(model)
        yield from self._batches({machines: tasks for machines, tasks in pools.items() if machines <= shared})
        for machines in [machines for machines in pools if NO_MACHINE in machines or machines & shared]:
            del pools[machines]
        exclusive = [tasks for machines, tasks in pools.items() if len(machines) == 1]
        for group in (*exclusive, *disjunctive_sets(model)):
            yield from self._one_at_a_time(group)
        yield from self._pools(pools)
        for capacity, demands in capacities(model):
            lasting = {task: demand for task, demand in demands.items() if model.durations[task]}
            yield from self._one_at_a_time(t for t, demand in lasting.items() if 2 * demand > capacity)
            yield from self._shared(lasting, capacity)

    def _one_at_a_time(self, group: Iterable[int]) -> Iterator[int]:
        tasks = [task for task in group if task in self.dues]
        if len(tasks) > 1:
            heads, lengths, dues = (
                [c[t] for t in tasks] for c in (self.heads, self.model.durations, self.dues)
            )
            yield lateness_bound(
                heads, lengths, dues, self.run.limits, _ONE_MACHINE_NODES * 20 // (len(tasks) + 20)
            )

    def _pools(self, pools: Pools) -> Iterator[int]:
        """A set of machines is a resource for all the tasks that can run nowhere else."""
        for machines, confined in _confined(pools, [machines for machines in pools if len(machines) > 1]):
            yield from self._shared(dict.fromkeys(confined, 1), len(machines))

    def _batches(self, pools: Pools) -> Iterator[int]:
        """The same for batch machines."""
        for machines, confined in _confined(pools, list(pools)):
            yield from batch_lateness(self.model, machines, confined, self.heads, self.dues)

    def _shared(self, demands: dict[int, int], capacity: int) -> Iterator[int]:
        """For each head, the work released from then on must fit before the last of its due dates."""
        tasks = sorted(
            (task for task in demands if task in self.dues), key=self.heads.__getitem__, reverse=True
        )
        if tasks and capacity:
            work, due, bound = 0, self.dues[tasks[0]], self.heads[tasks[0]] - self.dues[tasks[0]]
            for task in self.run.paced(tasks):
                work += demands[task] * self.model.durations[task]
                due = max(due, self.dues[task])
                bound = max(bound, self.heads[task] - (-work // capacity) - due)
            yield bound
