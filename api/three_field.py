"""A model's class in the three-field notation of Graham, Lawler, Lenstra and Rinnooy Kan (1979).

It describes, and decides nothing: each algorithm tests a model against its own conditions.
"""

from collections import Counter

from dueline.instances.entities import NO_MACHINE, Objective
from dueline.instances.features import Feature, features_of
from dueline.instances.model import Model

_CONSTRAINTS = {
    Feature.RELEASES: "r_j",
    Feature.DEADLINES: "deadlines",
    Feature.LAGS: "l_ij",
    Feature.TIME_LINKS: "temp",
    Feature.SETUPS: "s_ij",
    Feature.RESOURCES: "res",
    Feature.CONSUMABLES: "nr",
    Feature.BREAKS: "breaks",
    Feature.NO_IDLE: "no-idle",
    Feature.OPTIONAL_TASKS: "optional",
    Feature.PINS: "pins",
    Feature.RULES: "rules",
}
_MAXIMA = {Objective.MAKESPAN: "C_max", Objective.MAX_LATENESS: "L_max"}
_SUMMANDS = {
    Objective.TARDINESS: "T_j",
    Objective.LATE_TASKS: "U_j",
    Objective.COMPLETION: "C_j",
    Objective.SKIPPED_TASKS: "skipped_j",
}


def three_field(model: Model) -> str:
    """Machines, constraints and objective, as in `1|r_j|L_max` or `J10||C_max`."""
    features = features_of(model)
    machines, implied = _environment(model, features)
    constraints = [symbol for feature, symbol in _CONSTRAINTS.items() if feature in features]
    if Feature.PRECEDENCES in features and implied is not Feature.PRECEDENCES:
        constraints.append("prec" if _chains(model) is None else "chains")
    if Feature.NO_OVERLAPS in features and implied is not Feature.NO_OVERLAPS:
        constraints.append("no-overlap")
    lengths = set(model.durations) | {p for modes in model.alternatives.values() for _, p in modes}
    if len(lengths) == 1 and model.size > 1:
        constraints.append("p_j=1" if lengths == {1} else "p_j=p")
    weight = "w_j " if Feature.WEIGHTS in features else ""
    goals = [_MAXIMA.get(goal) or f"sum {weight}{_SUMMANDS[goal]}" for goal in model.objectives]
    objective = goals[0] if len(goals) == 1 else f"Lex({', '.join(goals)})"
    return f"{machines}|{', '.join(constraints)}|{objective}"


def _environment(model: Model, features: frozenset[Feature]) -> tuple[str, Feature | None]:
    """The first field, and the feature that goes without saying in it."""
    if Feature.SEVERAL_MACHINES not in features and Feature.FREE_TASKS not in features:
        return "1", None
    count = len({host for task in range(model.size) for host, _ in model.modes(task)} - {NO_MACHINE})
    if Feature.FREE_TASKS in features:
        return "PS", None  # project scheduling
    if len(model.alternatives) == model.size and all(len(m) == count for m in model.alternatives.values()):
        identical = all(len({p for _, p in modes}) == 1 for modes in model.alternatives.values())
        return f"{'P' if identical else 'R'}{count}", None
    chains = _chains(model) if model.precedences else None
    if chains is not None and model.alternatives:
        return f"FJ{count}", Feature.PRECEDENCES
    if chains is not None:
        first, *other_routes = {tuple(model.machine_of[task] for task in chain) for chain in chains}
        return f"{'F' if not other_routes and len(first) == count else 'J'}{count}", Feature.PRECEDENCES
    if model.alternatives:
        return f"R{count}", None
    groups = Counter(task for group in model.no_overlaps for task in group)
    if not model.precedences and len(groups) == model.size and set(groups.values()) == {1}:
        return f"O{count}", Feature.NO_OVERLAPS
    return f"G{count}", None  # the general shop


def _chains(model: Model) -> list[list[int]] | None:
    """The tasks in chains, if the precedences form nothing else."""
    arcs = {(arc.before, arc.after) for arc in model.precedences}
    following = dict(arcs)
    followers = set(following.values())
    if len(followers) < len(arcs):
        return None
    chains = [[task] for task in range(model.size) if task not in followers]
    for chain in chains:
        while chain[-1] in following:
            chain.append(following[chain[-1]])
    return chains if sum(len(chain) - 1 for chain in chains) == len(arcs) else None  # else there is a cycle
