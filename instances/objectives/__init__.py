"""Objectives: levels of priority, each a weighted sum of terms. Here are the terms that have names."""

from enum import StrEnum

from dueline.instances.errors import ModelError
from dueline.instances.objectives.changeovers import SetupTime
from dueline.instances.objectives.goal import Goal, WeightedSum, objective_value, task_due_dates
from dueline.instances.objectives.maxima import Makespan, MaxLateness, MaxTardiness
from dueline.instances.objectives.mode_costs import ModeCost
from dueline.instances.objectives.sums import (
    Completion,
    Earliness,
    FlowTime,
    LateTasks,
    SkippedTasks,
    Tardiness,
)
from dueline.instances.objectives.term import Term

__all__ = ["Goal", "Objective", "WeightedSum", "goal_named", "objective_value", "task_due_dates"]

_TERMS: dict[str, Term] = {
    term.name: term
    for term in (
        *(MaxLateness(), Makespan(), Tardiness(), LateTasks(), Completion(), SkippedTasks()),
        *(Earliness(), FlowTime(), MaxTardiness(), SetupTime(), ModeCost()),
    )
}


class Objective(Goal, StrEnum):
    """What is minimised. The sums are weighted."""

    MAX_LATENESS = MaxLateness.name
    MAKESPAN = Makespan.name
    TARDINESS = Tardiness.name
    LATE_TASKS = LateTasks.name
    COMPLETION = Completion.name
    SKIPPED_TASKS = SkippedTasks.name
    EARLINESS = Earliness.name
    FLOW_TIME = FlowTime.name
    MAX_TARDINESS = MaxTardiness.name
    SETUP_TIME = SetupTime.name
    MODE_COST = ModeCost.name

    @property
    def terms(self) -> tuple[tuple[Term, int], ...]:
        return ((_TERMS[self], 1),)


FIRST_OBJECTIVES = tuple(Objective)[:6]
"""Those of release 1.0. Version 1 of the JSON format holds no other, and `random_model` draws no other."""


def goal_named(name: Goal | str) -> Goal:
    if isinstance(name, Goal):
        return name
    if not isinstance(name, str) or name not in tuple(Objective):
        raise ModelError(f"unknown objective {name!r}; choose from {', '.join(Objective)}")
    return Objective(name)
