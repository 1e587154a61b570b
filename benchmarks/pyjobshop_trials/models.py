"""Small random PyJobShop models, over all that it can say. Each has a few features, so most are feasible."""

from collections.abc import Callable
from dataclasses import fields
from itertools import product
from random import Random
from typing import Any

import pyjobshop

_TIMINGS = [
    f"{one}_{how}_{other}"
    for one, how, other in product(("start", "end"), ("before", "at"), ("start", "end"))
]
_WEIGHTS = [field.name for field in fields(pyjobshop.Objective)]
_TRAITS = (
    "breaks", "no idle", "zero", "optional", "idle", "pauses", "windows", "job dates", "names", "renewables",
    "consumables", "modes", "several machines", "no machine",
)  # fmt: skip


def random_data(seed: int) -> pyjobshop.ProblemData:
    return Draft(Random(seed)).data()


class Draft:
    """A model in the making. `traits` says which features of tasks and resources it may have."""

    def __init__(self, random: Random) -> None:
        self.random = random
        self.model = pyjobshop.Model()
        share = random.choice((0.15, 0.35, 0.6))
        self.traits = {trait for trait in _TRAITS if self.chance(share)}
        self.machines = [self._machine() for _ in range(random.randint(1, 3))]
        self.stocks = self._with_capacity("renewables", self.model.add_renewable, 4)
        self.stocks += self._with_capacity("consumables", self.model.add_consumable, 12)

    def data(self) -> pyjobshop.ProblemData:
        (self._flow_shop if self.chance(0.2) else self._loose_tasks)()
        for add in self.random.sample(_CONSTRAINTS, self.random.choice((0, 1, 1, 2, 2, 3, 4))):
            add(self)
        self._objective()
        return self.model.data()

    def chance(self, share: float) -> bool:
        return self.random.random() < share

    def has(self, trait: str, share: float = 0.4) -> bool:
        return trait in self.traits and self.chance(share)

    def some(self, things: list[Any], most: int) -> list[Any]:
        """At least one. Now and then one comes twice."""
        if self.chance(0.05):
            return self.random.choices(things, k=most)
        return self.random.sample(things, self.random.randint(1, min(most, len(things))))

    def pair(self) -> list[pyjobshop.Task]:
        tasks = self.model.tasks
        return self.random.sample(tasks, 2) if len(tasks) > 1 and self.chance(0.96) else tasks[:1] * 2

    def hosted(self, machine: pyjobshop.Machine) -> list[pyjobshop.Task]:
        at = next(at for at, resource in enumerate(self.model.resources) if resource is machine)
        tasks = sorted({mode.task for mode in self.model.modes if at in mode.resources})
        return [self.model.tasks[task] for task in tasks]

    def _name(self) -> str:
        return (
            self.random.choice(("", "a", "a", " a ", "a 1", "1", "2", "T1", "M0", "J0 end"))
            if self.has("names", 1)
            else ""
        )

    def _breaks(self) -> list[tuple[int, int]]:
        breaks, time = [], 0
        for _ in range(self.random.randint(1, 3) if self.has("breaks", 0.6) else 0):
            start = time + self.random.randint(0, 4)
            time = start + self.random.randint(1, 3)
            breaks.append((start, time))
        return self.random.sample(breaks, len(breaks))

    def _machine(self) -> pyjobshop.Machine:
        breaks = self._breaks()
        return self.model.add_machine(breaks, not breaks and self.has("no idle", 0.6), name=self._name())

    def _with_capacity(self, trait: str, add: Callable[..., Any], most: int) -> list[Any]:
        count = self.random.randint(1, 2) if trait in self.traits else 0
        return [add(self.random.randint(0, most), self._breaks(), name=self._name()) for _ in range(count)]

    def _job(self) -> pyjobshop.Job:
        draw = self.random.randint
        release = draw(0, 9) if self.has("job dates", 0.6) else 0
        deadline = release + draw(0, 25) if self.has("job dates") else pyjobshop.MAX_VALUE
        return self.model.add_job(draw(0, 3), release, deadline, draw(-2, 18), name=self._name())

    def _window(self, slack: int) -> tuple[int, int]:
        first = self.random.randint(-2, 9) if self.has("windows", 0.3) else 0
        return first, first + self.random.randint(0, slack) if self.has(
            "windows", 0.2
        ) else pyjobshop.MAX_VALUE

    def _task(self, job: pyjobshop.Job | None) -> pyjobshop.Task:
        ways = self.has("idle"), self.has("pauses", 0.6), self.has("optional", 0.6)
        return self.model.add_task(job, *self._window(14), *self._window(30), *ways, name=self._name())

    def _modes(self, task: pyjobshop.Task, hosts: list[list[pyjobshop.Machine]]) -> None:
        """Often they differ in the machine and the duration alone. Only the first must fit the capacities."""
        are_alike, demands = self.chance(0.5), self._demands(0)
        for machines in hosts:
            duration = 0 if self.has("zero") else self.random.randint(1, 5)
            resources = [*machines, *(stock for stock, _ in demands)]
            amounts = [0] * len(machines) + [amount for _, amount in demands]
            self.model.add_mode(task, resources, duration, amounts, name=self._name())
            demands = demands if are_alike else self._demands(1)

    def _demands(self, excess: int) -> list[tuple[Any, int]]:
        used = [stock for stock in self.stocks if self.chance(0.6)]
        return [(stock, self.random.randint(0, min(stock.capacity, 3) + excess)) for stock in used]

    def _hosts(self) -> list[pyjobshop.Machine]:
        count = 0 if self.has("no machine") else 2 if self.has("several machines") else 1
        return self.random.sample(self.machines, min(count, len(self.machines)))

    def _loose_tasks(self) -> None:
        jobs: list[pyjobshop.Job] = []
        for _ in range(self.random.randint(1, 6)):
            if opens := self.chance(0.5):
                jobs.append(self._job())
            task = self._task(jobs[-1] if opens else self.random.choice([None, *jobs, *jobs]))
            count = self.random.randint(2, 3) if self.has("modes", 0.7) else 1
            self._modes(task, [self._hosts() for _ in range(count)])

    def _flow_shop(self) -> None:
        link = self.model.add_end_at_start if self.chance(0.3) else self.model.add_end_before_start
        for _ in range(self.random.randint(2, 3)):
            job, last = self._job(), None
            for machine in self.machines:
                task = self._task(job)
                self._modes(task, [[machine]] * (2 if self.has("modes", 0.2) else 1))
                if last is not None:
                    link(last, task)
                last = task
        if self.chance(0.7):
            for one, other in zip(self.machines, self.machines[1:], strict=False):
                self.model.add_same_sequence(one, other)

    def _objective(self) -> None:
        has_setups = bool(self.model.constraints.setup_times)
        names = [name for name in _WEIGHTS if has_setups or "setup" not in name]
        chosen = self.random.sample(names, self.random.choice((1,) * 8 + (2,) * 6 + (3, 3, 6, 0)))
        if has_setups and self.chance(0.5):
            chosen.append("weight_total_setup_time")
        self.model.set_objective(**{name: self.random.choice((1, 1, 2, 5)) for name in chosen})
        if not any("tard" in name or "earl" in name for name in chosen):
            for job in self.model.jobs:
                job.due_date = job.due_date if self.chance(0.5) else None


def _timings(draft: Draft) -> None:
    for name in draft.some(_TIMINGS, 2):
        getattr(draft.model, f"add_{name}")(*draft.pair(), draft.random.randint(-3, 4) * draft.chance(0.6))


def _setups(draft: Draft) -> None:
    """Some are of a task with itself, or of tasks that never use the machine, or given twice."""
    for machine in draft.some(draft.machines, 3):
        tasks = draft.model.tasks if draft.chance(0.2) else draft.hosted(machine)
        diagonal = draft.chance(0.25)
        for before, after in product(tasks, repeat=2):
            if (diagonal or before is not after) and draft.chance(0.8):
                draft.model.add_setup_time(machine, before, after, draft.random.randint(0, 5))


def _identical_resources(draft: Draft) -> None:
    draft.model.add_identical_resources(*draft.pair())


def _different_resources(draft: Draft) -> None:
    draft.model.add_different_resources(*draft.pair())


def _consecutive(draft: Draft) -> None:
    for _ in range(draft.random.randint(1, 2)):
        draft.model.add_consecutive(*draft.pair())


def _same_sequence(draft: Draft) -> None:
    pairs = [
        (one, other)
        for one, other in product(draft.machines, repeat=2)
        if len(draft.hosted(one)) == len(draft.hosted(other)) and (one is not other or draft.chance(0.1))
    ]
    if pairs:
        machines = draft.random.choice(pairs)
        lists = [draft.random.sample(tasks, len(tasks)) for tasks in map(draft.hosted, machines)]
        draft.model.add_same_sequence(*machines, *(lists if draft.chance(0.6) else ()))


def _mode_dependencies(draft: Draft) -> None:
    for mode in draft.some(draft.model.modes, 2):
        others = draft.some(draft.model.modes, 3)
        if any(other.task != mode.task for other in others):
            draft.model.add_mode_dependency(mode, others)


def _selections(draft: Draft) -> None:
    model = draft.model
    kinds = [model.add_select_all_or_none, model.add_select_at_least_one, model.add_select_exactly_one]
    for add in draft.some(kinds, 3):
        tasks = draft.some(model.tasks, 3)
        for task in tasks:
            task.optional = task.optional or draft.chance(0.8)
        add(tasks, draft.random.choice(model.tasks) if draft.chance(0.4) else None)


_CONSTRAINTS = (
    *(_timings, _setups, _selections) * 2,
    _identical_resources,
    _different_resources,
    _consecutive,
    _same_sequence,
    _mode_dependencies,
)
