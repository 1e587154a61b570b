"""The methods for variables of the user's own and for linear constraints."""

from collections.abc import Iterable
from typing import Any

from dueline.instances.constraint import Problem
from dueline.instances.constraints.side_constraints import SideConstraints
from dueline.instances.constraints.user_variables import UserVariables
from dueline.instances.entities import Machine, Task
from dueline.instances.errors import ModelError
from dueline.instances.linear.constraint import LinearConstraint
from dueline.instances.linear.expressions import (
    Boolean,
    Expression,
    LinearRelation,
    Variable,
    is_truth,
    parts_of,
)
from dueline.instances.linear.quantities import Aspect, OfTask, Quantity, Unknown
from dueline.instances.linear.stated import running


class VariableMethods:
    __slots__ = ()

    def add_integer(self: Problem, name: str, low: int, high: int) -> Variable:
        """A variable that the solver sets to an integer from `low` to `high`, both included."""
        return Variable(self, self.constraints.table(UserVariables).enter(name, low, high))

    def add_boolean(self: Problem, name: str) -> Boolean:
        """A variable that the solver sets to 1 or 0. `~` gives its opposite."""
        return Boolean(self, self.constraints.table(UserVariables).enter(name, 0, 1, is_boolean=True))

    def variable(self: Problem, name: str) -> Variable | Boolean:
        """The variable of that name."""
        return _handle(self, self.constraints.table(UserVariables).unknowns.find(name))

    @property
    def variables(self: Problem) -> list[Variable | Boolean]:
        return [_handle(self, unknown) for unknown in self.constraints.table(UserVariables).unknowns]

    def start(self: Problem, task: Task | str) -> Expression:
        """When the task starts. If it is skipped, a constraint on this is void, and an objective counts 0."""
        return Expression(self, [(OfTask(Aspect.START, self.index_of(task)), 1)])

    def end(self: Problem, task: Task | str) -> Expression:
        """When the task ends. If it is skipped, a constraint on this is void, and an objective counts 0."""
        return Expression(self, [(OfTask(Aspect.END, self.index_of(task)), 1)])

    def length(self: Problem, task: Task | str) -> Expression:
        """The time from the task's start to its end, pauses included; 0 if it is skipped."""
        return Expression(self, [(OfTask(Aspect.LENGTH, self.index_of(task)), 1)])

    def runs(
        self: Problem, task: Task | str, machine: Machine | str | None = None, *, mode: str | None = None
    ) -> Boolean:
        """Whether the task runs; if given, in that `mode`, and with `machine` as its own or an extra."""
        return Boolean(self, running(self, task, machine, mode))

    def add(
        self: Problem,
        constraint: LinearRelation | Boolean | bool,
        only_if: Boolean | Iterable[Boolean] | None = None,
    ) -> None:
        """A comparison of linear expressions that must hold, or a Boolean that must be true.

        With `only_if`, it need hold only if that Boolean is true, or all of several.
        """
        guards = () if only_if is None else _conditions(self, only_if)
        if isinstance(constraint, Boolean):
            constraint = constraint == 1
        elif is_truth(constraint):  # what comparing an empty sum gives
            constraint = Expression(self, []) >= int(not constraint)
        if not isinstance(constraint, LinearRelation):
            raise ModelError(f"add takes a comparison, such as x + y <= 3, not {constraint!r}")
        products, constant = parts_of(constraint.difference, self)
        row = LinearConstraint(products, constraint.sign, -constant, guards)
        self.constraints.table(SideConstraints).enter(self, row)


def _handle(model: Problem, unknown: Unknown) -> Variable | Boolean:
    return Boolean(model, unknown) if unknown.is_boolean else Variable(model, unknown)


def _conditions(model: Problem, only_if: Any) -> tuple[tuple[Quantity, bool], ...]:
    several = only_if if isinstance(only_if, Iterable) and not isinstance(only_if, str) else [only_if]
    return tuple(_condition(model, condition) for condition in several)


def _condition(model: Problem, condition: Any) -> tuple[Quantity, bool]:
    if not isinstance(condition, Boolean):
        raise ModelError(f"only_if takes Booleans, from add_boolean or runs, or their ~; not {condition!r}")
    ((quantity, factor),), _ = parts_of(condition, model)
    return quantity, factor > 0
