"""Which features a model uses. Algorithms list those they honour, so a new one is refused by default."""

from collections.abc import Collection
from enum import StrEnum

from dueline.instances.entities import NO_MACHINE, Link, Objective
from dueline.instances.model import Model


class Feature(StrEnum):
    """Each value completes the sentence "the model has ..."."""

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
    NO_OVERLAPS = "no-overlap groups"
    ALTERNATIVES = "alternative machines"
    OPTIONAL_TASKS = "optional tasks"
    RESOURCES = "shared resources"
    CONSUMABLES = "consumables"
    SETUPS = "setup times"
    BREAKS = "breaks"
    NO_IDLE = "machines that may not idle"
    PINS = "pinned tasks"
    RULES = "custom propagators"
    SEVERAL_OBJECTIVES = "several objectives"


def features_of(model: Model) -> frozenset[Feature]:
    """The features in use. Weights, due dates and jobs count only if an objective reads them."""
    objectives = model.objectives
    dated = any(objective.needs_due_dates for objective in objectives)
    summed = not all(objective.is_maximum for objective in objectives)
    hosts = set(model.machine_of)
    free = NO_MACHINE in hosts and model.machine_of.count(NO_MACHINE) > len(model.alternatives)
    hosts.discard(NO_MACHINE)
    hosts.update(machine for modes in model.alternatives.values() for machine, _ in modes)
    arcs, usual = model.precedences, Link.END_START
    used = {
        Feature.SEVERAL_MACHINES: len(hosts) > 1,
        Feature.FREE_TASKS: free,
        Feature.RELEASES: model.size and model.releases.count(model.releases[0]) < model.size,
        Feature.DEADLINES: model.deadlines.count(None) < model.size,
        Feature.ZERO_DURATIONS: 0 in model.durations,
        Feature.UNDATED_TASKS: dated and None in model.dues,
        Feature.WEIGHTS: summed
        and (model.weights.count(1) < model.size or any(job.weight != 1 for job in model.jobs)),
        Feature.JOB_COSTS: (dated and any(job.due is not None for job in model.jobs))
        or (Objective.COMPLETION in objectives and model.jobs),
        Feature.PRECEDENCES: arcs,
        Feature.LAGS: any(arc.lag > 0 for arc in arcs),
        Feature.TIME_LINKS: any(a.lag < 0 or a.max_lag is not None or a.link != usual for a in arcs),
        Feature.NO_OVERLAPS: any(len(group) > 1 for group in model.no_overlaps),
        Feature.ALTERNATIVES: model.alternatives,
        Feature.OPTIONAL_TASKS: model.optional or model.choices,
        Feature.RESOURCES: any(model.demands),
        Feature.CONSUMABLES: any(model.consumption),
        Feature.SETUPS: any(any(table.values()) for table in model.setups.values()),
        Feature.BREAKS: any(model.breaks.get(machine) for machine in hosts),
        Feature.NO_IDLE: any(model.machines[machine].no_idle for machine in hosts),
        Feature.PINS: model.pins,
        Feature.RULES: model.propagators,
        Feature.SEVERAL_OBJECTIVES: len(objectives) > 1,
    }
    return frozenset(feature for feature, present in used.items() if present)


def outside_class(
    model: Model, objectives: Collection[Objective], allowed: Collection[Feature]
) -> str | None:
    """The first condition of a problem class that the model fails, in words; None if it meets them all."""
    for objective in model.objectives:
        if objective not in objectives:
            return f"the objective is {objective}, not {' or '.join(sorted(objectives))}"
    extra = features_of(model).difference(allowed)
    return next((f"the model has {feature}" for feature in Feature if feature in extra), None)
