"""One level of an objective in JSON: a name, an object of factors by name, or an array of terms with data."""

from typing import Any

from dueline.instances.json_values import fields, typed
from dueline.instances.model import Model
from dueline.instances.objectives import Goal, WeightedSum, goal_named
from dueline.instances.objectives.linear_cost import LinearCost
from dueline.instances.objectives.stated import stated_goal, sum_of
from dueline.instances.objectives.term import Term
from dueline.instances.values import integer

_TERMS_WITH_DATA: tuple[type[Term], ...] = (LinearCost,)


def goal_entry(model: Model, goal: Goal) -> Any:
    if not isinstance(goal, WeightedSum):
        return str(goal)
    if any(isinstance(term, _TERMS_WITH_DATA) for term, _ in goal.factors):
        return [{"term": term.name, "factor": factor, **term.data(model)} for term, factor in goal.factors]
    return {term.name: factor for term, factor in goal.factors}


def goal_from(model: Model, entry: Any) -> Goal:
    if isinstance(entry, list):
        return sum_of((_summand(model, part) for part in entry), model)
    return stated_goal(entry, model)


def _summand(model: Model, part: Any) -> tuple[Term, int]:
    data = fields(part, ("term",), typed(part, dict, "a term of an objective"))
    name = data.pop("term")
    factor = integer(data.pop("factor", 1), f"the factor of {name}", 0)
    for kind in _TERMS_WITH_DATA:
        if kind.name == name:
            return kind.load(model, data), factor
    fields(part, ("term",), ("factor",))
    return goal_named(name).terms[0][0], factor
