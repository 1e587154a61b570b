"""IBM's CP Optimizer as a peer on the public families, with a model written for it by hand.

It is proprietary and no dependency. `pip install cplex docplex` gives its free edition, which takes about a
hundred tasks.
"""

import math
import os
import shutil
import sysconfig
import time
from collections import defaultdict
from importlib.util import find_spec
from itertools import pairwise
from typing import Any

import dueline
from benchmarks.harness import Refused, checked
from dueline.instances.constraints.blocking import Blocking
from dueline.instances.constraints.same_order import SameOrder
from dueline.instances.entities import NO_JOB, NO_MACHINE, Mode

_KNOWN = {"precedences", "setups", "resources", "consumables", "blocking", "same_orders"}
_LEAST_SECONDS = 0.05


def _program() -> str | None:
    folders = [sysconfig.get_path("scripts"), os.environ.get("PATH", "")]
    return shutil.which("cpoptimizer", path=os.pathsep.join(folders))


def lack() -> str | None:
    """Why it cannot run here."""
    return None if find_spec("docplex") and _program() else "it needs the packages cplex and docplex"


def solve(model: dueline.Model, time_limit: float, workers: int) -> dueline.Result:
    """Stating the model counts against the limit, as it does for the other sides."""
    from docplex.cp.solver.solver import CpoSolverException

    started = time.perf_counter()
    statement = Statement(model)
    try:
        answer = statement.cp.solve(
            execfile=_program(),
            TimeLimit=max(_LEAST_SECONDS, time_limit - (time.perf_counter() - started)),
            Workers=workers,
            RelativeOptimalityTolerance=0,
            LogVerbosity="Quiet",
            log_output=None,
        )
    except CpoSolverException as error:
        if "size limit" not in str(error).lower():
            raise
        raise Refused("too large for the free edition") from None
    verdict = answer.get_solve_status()
    if not answer.is_solution():
        status = dueline.Status.INFEASIBLE if verdict == "Infeasible" else dueline.Status.UNKNOWN
        return dueline.Result(model=model, status=status)
    status = dueline.Status.OPTIMAL if verdict == "Optimal" else dueline.Status.FEASIBLE
    value, bound = round(answer.get_objective_value()), math.floor(answer.get_objective_bound())
    return checked(statement.schedule(answer), value, status, bound=bound)


class Statement:
    """An interval for each task, and an optional one for each of its modes and each person it may get."""

    def __init__(self, model: dueline.Model) -> None:
        from docplex.cp.model import CpoModel

        if unknown := {record.section for record in model.constraints} - _KNOWN:
            raise Refused(f"its model has no {', '.join(sorted(unknown))}")
        self.model, self.cp = model, CpoModel()
        self.tasks: list[Any] = []
        self.ways: list[list[tuple[Mode, Any]]] = []
        self.people: dict[int, list[tuple[int, Any]]] = defaultdict(list)  # by task
        self.loads: dict[int, list[tuple[int, Any]]] = defaultdict(list)  # by machine, in the order of jobs
        for task in range(model.size):
            self._add_task(task)
        self.sequences = {machine: self._add_machine(machine) for machine in self.loads}
        self._add_links()
        self._add_resources()
        self._add_budgets()
        self.cp.minimize(self.cp.sum(k * self._cost(str(term)) for term, k in model.objectives[0].terms))

    def _interval(self, least: int, most: int | None, **more: Any) -> Any:
        from docplex.cp.expression import INTERVAL_MAX

        return self.cp.interval_var(size=(least, INTERVAL_MAX if most is None else most), **more)

    def _add_task(self, task: int) -> None:
        cp, modes = self.cp, self.model.modes_of(task)
        ways = [
            self._interval(mode.duration, mode.greatest_length, optional=len(modes) > 1) for mode in modes
        ]
        main = ways[0]
        if len(ways) > 1:
            main = self._interval(self.model.durations[task], max(way.get_size()[1] for way in ways))
            cp.add(cp.alternative(main, ways))
        main.set_start_min(self.model.releases[task])
        if (deadline := self.model.deadlines[task]) is not None:
            main.set_end_max(deadline)
        self.tasks.append(main)
        self.ways.append(list(zip(modes, ways, strict=True)))
        for mode, way in self.ways[task]:
            if mode.machine != NO_MACHINE:
                self.loads[mode.machine].append((task, way))
            for need in mode.needs:
                posts = [self._interval(*way.get_size(), optional=True) for _ in need.machines]
                cp.add(cp.alternative(way, posts, need.count))
                for person, post in zip(need.machines, posts, strict=True):
                    self.people[task].append((person, post))
                    self.loads[person].append((task, post))

    def _add_machine(self, machine: int) -> Any:
        cp, model, load = self.cp, self.model, self.loads[machine]
        load.sort(key=lambda entry: model.job_of[entry[0]])
        tasks, intervals = map(list, zip(*load, strict=True))
        if machine not in model.setups:
            sequence = cp.sequence_var(intervals)
            cp.add(cp.no_overlap(sequence))
            return sequence
        times = [[model.setup_time(machine, a, b) for b in tasks] + [0] for a in (*tasks, None)]
        opening = [cp.interval_var(start=-1, end=0)] if any(times[-1]) else []  # initial setups follow it
        sequence = cp.sequence_var(intervals + opening, list(range(len(intervals + opening))))
        cp.add(cp.no_overlap(sequence, times, is_direct=True))
        cp.add([cp.first(sequence, interval) for interval in opening])
        return sequence

    def _add_links(self) -> None:
        cp, tasks, records = self.cp, self.tasks, self.model.constraints
        for arc in self.model.precedences:
            (first, second), before, after = arc.link.split("-"), tasks[arc.before], tasks[arc.after]
            cp.add(
                getattr(cp, f"{first}_{'at' if arc.max_lag == arc.lag else 'before'}_{second}")(
                    before, after, arc.lag
                )
            )
            if arc.max_lag not in (None, arc.lag):
                cp.add(getattr(cp, f"{second}_before_{first}")(after, before, -arc.max_lag))
        cp.add([cp.end_at_start(tasks[block.task], tasks[block.until]) for block in records.of(Blocking)])
        for order in records.of(SameOrder):
            cp.add([cp.same_sequence(self.sequences[a], self.sequences[b]) for a, b in pairwise(order.hosts)])

    def _add_resources(self) -> None:
        cp, model = self.cp, self.model
        for resource in model.resources:
            uses = [(self.tasks[task], amount) for task, amount in model.demands[resource.index].items()]
            if uses := uses + self._in_modes("demands", resource.index):
                cp.add(cp.sum(cp.pulse(*use) for use in uses) <= resource.capacity)

    def _add_budgets(self) -> None:
        """All is taken to be delivered at the start. The checker would object if that mattered."""
        cp, model = self.cp, self.model
        for budget in model.consumables:
            fixed, total = model.consumption[budget.index], sum(amount for _, amount in budget.deliveries)
            if uses := self._in_modes("consumes", budget.index):
                cp.add(
                    cp.sum(amount * cp.presence_of(way) for way, amount in uses)
                    <= total - sum(fixed.values())
                )

    def _in_modes(self, field: str, index: int) -> list[tuple[Any, int]]:
        """The least of a task's amounts is put on the task itself, so it counts before a mode is chosen."""
        uses = []
        for task, own in zip(self.tasks, self.ways, strict=True):
            amounts = [(way, dict(getattr(mode, field)).get(index, 0)) for mode, way in own]
            least = min(amount for _, amount in amounts)
            uses += [(task, least), *((way, amount - least) for way, amount in amounts)]
        return [(interval, amount) for interval, amount in uses if amount]

    def _cost(self, term: str) -> Any:
        cp, model = self.cp, self.model
        ends = [cp.end_of(task) for task in self.tasks]
        followed = {a.before for a in model.precedences if a.link == "end-start" and a.lag >= 0}
        if term == "makespan":
            return cp.max(end for task, end in enumerate(ends) if task not in followed)
        dated = [(task, due) for task, due in enumerate(model.dues) if due is not None]
        if term == "tardiness":
            return cp.sum(model.weights[task] * cp.max(0, ends[task] - due) for task, due in dated)
        if term == "earliness":
            weights = dict(enumerate(model.weights)) | model.earliness_weights
            return cp.sum(weights[task] * cp.max(0, due - ends[task]) for task, due in dated)
        if term == "completion" and NO_JOB not in model.job_of:
            lasts = (task for task in range(model.size) if task not in followed)
            return cp.sum(model.jobs[model.job_of[task]].weight * ends[task] for task in lasts)
        raise Refused(f"its model has no such {term}")

    def schedule(self, answer: Any) -> dueline.Schedule:
        names, hosts, rows = self.model.names, [*self.model.machines, None], []  # NO_MACHINE indexes the last
        for task, interval in enumerate(self.tasks):
            times = answer.get_var_solution(interval)
            mode = next(mode for mode, way in self.ways[task] if answer.get_var_solution(way).is_present())
            extras = [
                hosts[who] for who, post in self.people[task] if answer.get_var_solution(post).is_present()
            ]
            rows.append((names[task], times.start, times.end, hosts[mode.machine], mode.name, extras))
        return dueline.Schedule.from_rows(self.model, rows)
