"""Machines that nothing tells apart are one resource, and a search need not try them in every order.

If at most k tasks run at any time, k machines can be handed out in order of start. So the two are the same.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from heapq import heappop, heappush

import attrs

from dueline.instances.derive import copy_of
from dueline.instances.entities import NO_MACHINE, Mode
from dueline.instances.model import Model
from dueline.instances.objectives.term import EndTerm
from dueline.instances.schedule import Schedule
from dueline.instances.timing import in_time_order, running
from dueline.search.presolve.rewrite import Rewrite
from dueline.search.run import Run

Pools = dict[tuple[int, ...], list[int]]
"""For each set of identical machines, the tasks that run on them."""


def pool_identical_machines(run: Run) -> Rewrite | None:
    """None if there are none, or if an objective or the branching may look at machines."""
    model = run.model
    if not model.multi_mode or run.options.branching is not None:
        return None
    pools = _pools(model) if all(isinstance(term, EndTerm) for term in run.terms) else {}
    if not pools:
        return None
    core = copy_of(model)
    for machines, tasks in pools.items():
        resource = core.add_resource(_free_name(core, machines), len(machines))
        core.demands[resource.index].update(dict.fromkeys(tasks, 1))
        for task in run.paced(tasks):
            core.set_modes(task, (Mode(NO_MACHINE, model.durations[task]),))
    return _Pooling(model, core, pools, run.hint)


def _pools(model: Model) -> Pools:
    """Each task that can use one of a pool's machines can use all, and no others, for one duration.

    That must not be 0: such a task may not sit inside another on a machine, but needs nothing of a resource.
    """
    offered: defaultdict[tuple[int, ...], list[int]] = defaultdict(list)
    distinct = set(model.machine_of)
    for task, modes in model.multi_mode.items():
        machines = tuple(sorted(mode.machine for mode in modes))
        offered[machines].append(task)
        if task in model.detailed:
            distinct.update(machines, *(mode.candidates for mode in modes))
        if not model.durations[task] or any(mode.duration != model.durations[task] for mode in modes):
            distinct.update(machines)
    for record in model.constraints:
        distinct.update(record.machines(model))
    uses = Counter(machine for machines in offered for machine in machines)
    distinct.update(machine for machine, count in uses.items() if count > 1)
    return {machines: tasks for machines, tasks in offered.items() if distinct.isdisjoint(machines)}


def _free_name(model: Model, machines: Sequence[int]) -> str:
    name = f"the pool of {model.machines[machines[0]].name}"
    while model.resources.place_of(name) is not None:
        name += "'"
    return name


@attrs.define
class _Pooling(Rewrite):
    """A task gets the machine that it has in `preferred`, the user's earlier plan, where that is free."""

    pools: Pools
    preferred: Schedule | None

    def lowered(self, schedule: Schedule) -> Schedule:
        machines = list(schedule.machines)
        for tasks in self.pools.values():
            for task in tasks:
                machines[task] = NO_MACHINE
        return attrs.evolve(schedule, model=self.core, machines=machines)

    def lifted(self, schedule: Schedule) -> Schedule:
        hosts = list(schedule.machines)
        for machines, tasks in self.pools.items():
            free = dict.fromkeys(machines)  # an ordered set: the one that has stood longest comes first
            busy: list[tuple[int, int]] = []  # (end, machine)
            for task in in_time_order(schedule, running(schedule, tasks)):
                while busy and busy[0][0] <= schedule.starts[task]:
                    free[heappop(busy)[1]] = None
                wish = NO_MACHINE if self.preferred is None else self.preferred.machines[task]
                hosts[task] = wish if wish in free else next(iter(free))
                del free[hosts[task]]
                heappush(busy, (schedule.ends[task], hosts[task]))
        return attrs.evolve(schedule, model=self.stated, machines=hosts)
