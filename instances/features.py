"""Which features a model uses. Algorithms list those they honour, so a new one is refused by default."""

from collections.abc import Collection
from enum import StrEnum

from dueline.instances.constraint import Problem
from dueline.instances.entities import NO_MACHINE
from dueline.instances.modes import machines_of, used_machines
from dueline.instances.objectives import Goal
from dueline.instances.objectives.goal import terms_of
from dueline.instances.objectives.sums import Completion, Earliness, FlowTime


class Feature(StrEnum):
    """Those that some algorithm asks about. Each value completes the sentence "the model has ..."."""

    SEVERAL_MACHINES = "several machines"
    FREE_TASKS = "tasks that need no machine"
    RELEASES = "different release dates"
    DEADLINES = "deadlines"
    ZERO_DURATIONS = "tasks of length 0"
    UNDATED_TASKS = "tasks without a due date"
    WEIGHTS = "weights other than 1"
    JOB_COSTS = "jobs that the objective counts"
    PRECEDENCES = "precedences"
    LAGS = "positive lags"
    TIME_LINKS = "maximum or negative lags, or links other than end-start"
    BLOCKING = "blocking"
    SPANS = "tasks that span others"
    DATE_LIMITS = "latest starts or earliest ends"
    DISJUNCTIVE_SETS = "no-overlap groups"
    SAME_ORDER = "one order of the jobs on several machines"
    SAME_SEQUENCE = "one order of some tasks on several machines"
    CONSECUTIVE = "tasks that come directly after others"
    SAME_MACHINE = "tasks that must have the same machine"
    DIFFERENT_MACHINES = "tasks that must have different machines"
    SELECTIONS = "rules on how many of some tasks run"
    IMPLICATIONS = "modes or machines that call for others"
    ALTERNATIVES = "alternative machines"
    MODES = "modes, further needs, products or lengths that vary"
    OPTIONAL_TASKS = "optional tasks"
    RESOURCES = "shared resources"
    CONSUMABLES = "consumables"
    STORES = "consumables that tasks produce, or that have a ceiling"
    BATCHES = "batch machines"
    SETUPS = "setup times"
    BREAKS = "breaks"
    CALENDARS = "breaks of resources or tasks"
    CHANGING_CAPACITY = "capacities that change"
    RELEASED_IN_PAUSES = "resources that paused tasks release"
    WORKING_SETUPS = "setups outside breaks"
    NO_IDLE = "machines that may not idle"
    PINS = "pinned tasks"
    VARIABLES = "variables"
    LINEAR = "linear constraints"
    RULES = "custom propagators"
    SEVERAL_OBJECTIVES = "several objectives"


SYMBOLS: dict[str, str] = {
    Feature.RELEASES: "r_j",
    Feature.DEADLINES: "deadlines",
    Feature.LAGS: "l_ij",
    Feature.TIME_LINKS: "temp",
    Feature.BLOCKING: "block",
    Feature.SPANS: "spans",
    Feature.DATE_LIMITS: "windows",
    Feature.SETUPS: "s_ij",
    Feature.MODES: "modes",
    Feature.RESOURCES: "res",
    Feature.CONSUMABLES: "nr",
    Feature.STORES: "inv",
    Feature.BATCHES: "p-batch",
    Feature.BREAKS: "breaks",
    Feature.CALENDARS: "calendars",
    Feature.CHANGING_CAPACITY: "res(t)",
    Feature.RELEASED_IN_PAUSES: "res-released",
    Feature.WORKING_SETUPS: "working-setups",
    Feature.NO_IDLE: "no-idle",
    Feature.OPTIONAL_TASKS: "optional",
    Feature.PINS: "pins",
    Feature.VARIABLES: "vars",
    Feature.LINEAR: "linear",
    Feature.RULES: "rules",
    Feature.SAME_ORDER: "prmu",
    Feature.SAME_SEQUENCE: "same-sequence",
    Feature.CONSECUTIVE: "consecutive",
    Feature.SAME_MACHINE: "same-machine",
    Feature.DIFFERENT_MACHINES: "different-machines",
    Feature.SELECTIONS: "selections",
    Feature.IMPLICATIONS: "implications",
    Feature.PRECEDENCES: "prec",
    Feature.DISJUNCTIVE_SETS: "no-overlap",
}
"""For the second field of the three-field notation, in its order."""


def features_of(model: Problem) -> frozenset[str]:
    """The features in use. Weights, due dates and jobs count only if an objective reads them."""
    objectives = model.objectives
    dated = any(objective.needs_due_dates for objective in objectives)
    terms = terms_of(objectives)
    summed = any(term.unit.is_weighted for term in terms)
    hosts = (set(machines_of(model, task)) for task in model.detailed)
    choosing = len(model.multi_mode) - sum(len(own) == 1 or NO_MACHINE in own for own in hosts)
    used = {
        Feature.SEVERAL_MACHINES: len(model.machines) > 1 and len(used_machines(model)) > 1,
        Feature.FREE_TASKS: model.machine_of.count(NO_MACHINE) > choosing,
        Feature.RELEASES: model.size and model.releases.count(model.releases[0]) < model.size,
        Feature.DEADLINES: model.deadlines.count(None) < model.size,
        Feature.ZERO_DURATIONS: 0 in model.durations,
        Feature.UNDATED_TASKS: dated and None in model.dues,
        Feature.WEIGHTS: (
            summed and (model.weights.count(1) < model.size or any(job.weight != 1 for job in model.jobs))
        )
        or any(
            item.weight != 1 for term in terms if isinstance(term, Earliness) for item in term.items(model)
        ),
        Feature.JOB_COSTS: (dated and any(job.due is not None for job in model.jobs))
        or (model.jobs and any(isinstance(term, Completion | FlowTime) for term in terms)),
        Feature.ALTERNATIVES: len(model.multi_mode) > len(model.detailed),
        Feature.MODES: model.detailed,
        Feature.OPTIONAL_TASKS: model.optional,
        Feature.RULES: model.propagators,
        Feature.SEVERAL_OBJECTIVES: len(objectives) > 1,
    }
    found: set[str] = {feature for feature, present in used.items() if present}
    for _, records in model.constraints.by_kind():
        for record in records:
            found.update(record.features(model))
    return frozenset(found)


def outside_class(model: Problem, objectives: Collection[Goal], allowed: Collection[str]) -> str | None:
    """The first condition of a problem class that the model fails, in words; None if it meets them all."""
    for objective in model.objectives:
        if objective not in objectives:
            return f"the objective is {objective}, not {' or '.join(sorted(map(str, objectives)))}"
    return first_of(features_of(model).difference(allowed))


def first_of(features: Collection[str]) -> str | None:
    """That the model has the first of these, in words; None if there are none."""
    return next((f"the model has {one}" for one in (*Feature, *sorted(features)) if one in features), None)
