"""A whole model, stated to CP-SAT. The meaning is the checker's."""

import attrs
from ortools.sat.python.cp_model import IntVar, LinearExpr

from dueline.instances.errors import DuelineError, RuleError
from dueline.instances.objectives import Goal
from dueline.reference.kinds import CONSTRAINTS, TERMS
from dueline.reference.variables import CpSatModel


def add_constraints(cp: CpSatModel) -> None:
    for task, deadline in enumerate(cp.problem.deadlines):
        if deadline is not None:
            cp.poll()
            cp.model.add(cp.ends[task] <= deadline).only_enforce_if(cp.when(task))
    for kind, records in cp.problem.constraints.by_kind():
        for record in records:
            cp.poll()
            CONSTRAINTS[kind](cp, record)
    for machine in cp.problem.machines:
        cp.poll()
        if machine.batch is None:
            cp.keep_apart([place.interval for place in cp.hosted[machine.index]])
    _add_rules(cp)


def add_cost(cp: CpSatModel, goal: Goal) -> LinearExpr:
    """It never understates a schedule's value, and can always equal it."""
    costs = [
        TERMS[type(term)](cp, *attrs.astuple(term, recurse=False)) * factor for term, factor in goal.terms
    ]
    return LinearExpr.sum(costs)


def _add_rules(cp: CpSatModel) -> None:
    for rule in cp.problem.propagators:
        cp.poll()
        first = len(cp.model.proto.constraints)
        try:
            rule.to_cp_sat(cp)  # type: ignore[attr-defined]
        except Exception as error:
            cause = error if isinstance(error, DuelineError) else repr(error)
            raise RuleError(f"rule {rule.name} failed in to_cp_sat: {cause}") from error
        if not getattr(rule, "handles_optional", False):
            _make_conditional(cp, first, cp.when(*map(cp.problem.index_of, rule.tasks)))


def _make_conditional(cp: CpSatModel, first: int, when: list[IntVar]) -> None:
    """The constraints from `first` on hold only if all of `when` are true."""
    constraints = cp.model.proto.constraints
    for index in range(first, len(constraints)) if when else ():
        if not constraints[index].has_interval():
            constraints[index].enforcement_literal.extend([literal.index for literal in when])
