"""A model in the making, and how PyJobShop's indexes read in it."""

from typing import Any

from dueline.instances.constraints.implication import WayToRun
from dueline.instances.linear.expressions import Boolean, Expression
from dueline.instances.model import Model
from dueline.pyjobshop_bridge.glossary import Glossary


class Transcript(Glossary):
    """Tasks keep their indexes in the `model`; those that help come after them."""

    def __init__(self, problem: Any) -> None:
        super().__init__(problem)
        self.model = Model("pyjobshop")
        self.setup_costs: list[Expression] = []  # what the term "setup-time" does not count

    def way(self, mode: int) -> WayToRun:
        task, (machine, _, name) = self.data.modes[mode].task, self.modes[mode]
        if name is not None or machine is None or len(self.data.task2modes(task)) == 1:
            return WayToRun(task, mode=name)
        return WayToRun(task, self.model.machine(machine).index)

    def chosen(self, mode: int) -> Boolean:
        task, machine, name = self.way(mode)
        return self.model.runs(
            self.tasks[task], None if machine is None else self.modes[mode].machine, mode=name
        )

    def holds(self, task: int, machine: int) -> Boolean:
        return self.model.runs(self.tasks[task], self.resources[machine])

    def uses(self, task: int, resource: int) -> Expression | int:
        """1 if the task runs in a mode that lists the resource, whatever the demand; else 0."""
        if self.always_uses(task, resource):
            return 1
        modes = self.data.task2modes(task)
        return sum(self.chosen(mode) for mode in modes if resource in self.data.modes[mode].resources)

    def require(self, relation: Any) -> None:
        """A comparison, which may have come out as plain True. That would cost the model its plainness."""
        if relation is not True:
            self.model.add(relation)

    def note(self, remark: str) -> None:
        if remark not in self.model.notes:
            self.model.notes.append(remark)
