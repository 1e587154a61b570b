"""The methods of `Model` that relate tasks to each other."""

from collections.abc import Iterable, Mapping
from typing import Any

from dueline.instances.constraint import Problem, distinct_tasks
from dueline.instances.constraints.assignments import DifferentMachines, SameMachine
from dueline.instances.constraints.choice import Choice
from dueline.instances.constraints.consecutive import Consecutive
from dueline.instances.constraints.implication import Implication, Stated
from dueline.instances.constraints.same_order import SameOrder
from dueline.instances.constraints.same_sequence import SameSequence
from dueline.instances.constraints.selection import Quota, Selection
from dueline.instances.entities import Machine, Task

Tasks = Iterable[Task | str]
Machines = Iterable[Machine | str]


class RelationMethods:
    __slots__ = ()

    def add_same_machine(self: Problem, tasks: Tasks, *, among: Machines | None = None) -> None:
        """The tasks that run have one machine. With `among`, they hold the same ones of those, extras too."""
        self.constraints.add(SameMachine.of(self, tasks, among))

    def add_different_machines(self: Problem, tasks: Tasks, *, among: Machines | None = None) -> None:
        """No two of the tasks have one machine. With `among`, no two hold one of those, extras too."""
        self.constraints.add(DifferentMachines.of(self, tasks, among))

    def add_consecutive(self: Problem, before: Task | str, after: Task | str) -> None:
        """On each machine that both hold, `after` is the next task after `before`, at once or later."""
        self.constraints.add(Consecutive(*distinct_tasks(self, (before, after))))

    def add_same_order(self: Problem, machines: Machines) -> None:
        """No job overtakes another on these machines, as in a permutation flow shop."""
        self.constraints.add(SameOrder.on(self, machines))

    def add_same_sequence(self: Problem, tasks: Mapping[Any, Iterable[Task | str | None]]) -> None:
        """The machines take their listed tasks in one order. Those at one position correspond."""
        self.constraints.add(SameSequence.of(self, tasks))

    def add_choice(self: Problem, tasks: Tasks, *, only_if: Task | str | None = None) -> None:
        """Exactly one of these optional tasks is run; with `only_if`, provided that task is."""
        if only_if is None:
            self.constraints.add(Choice.among(self, tasks))
        else:
            self.constraints.add(Selection.of(self, Quota.EXACTLY_ONE, tasks, only_if))

    def add_at_least_one(self: Problem, tasks: Tasks, *, only_if: Task | str | None = None) -> None:
        """One or more of these tasks are run; with `only_if`, provided that task is."""
        self.constraints.add(Selection.of(self, Quota.AT_LEAST_ONE, tasks, only_if))

    def add_all_or_none(self: Problem, tasks: Tasks, *, only_if: Task | str | None = None) -> None:
        """These tasks are all run or all skipped; with `only_if`, provided that task is run."""
        self.constraints.add(Selection.of(self, Quota.ALL_OR_NONE, tasks, only_if))

    def add_implication(self: Problem, premise: Stated, consequences: Iterable[Stated]) -> None:
        """If the premise holds, so does at least one of the consequences.

        Each is a task, which runs; (task, machine), which it holds; or (task, name of the mode it is in).
        """
        self.constraints.add(Implication.of(self, premise, consequences))
