"""A model's class in the three-field notation of Graham, Lawler, Lenstra and Rinnooy Kan (1979).

It describes, and decides nothing: each algorithm tests a model against its own conditions.
"""

from collections import Counter

from dueline.instances.constraint import disjunctive_sets
from dueline.instances.entities import NO_MACHINE
from dueline.instances.features import SYMBOLS, Feature, features_of
from dueline.instances.model import Model
from dueline.instances.modes import used_machines
from dueline.instances.objectives import Goal, WeightedSum

_SAID_ELSEWHERE = (
    *(Feature.SEVERAL_MACHINES, Feature.FREE_TASKS, Feature.ALTERNATIVES, Feature.ZERO_DURATIONS),
    *(Feature.UNDATED_TASKS, Feature.WEIGHTS, Feature.JOB_COSTS, Feature.SEVERAL_OBJECTIVES),
)
"""In another field, or by custom not at all. Any other feature without a symbol is given in words."""


def three_field(model: Model) -> str:
    """Machines, constraints and objective, as in `1|r_j|L_max` or `J10||C_max`."""
    features = features_of(model)
    machines, implied = _environment(model, features)
    symbols = SYMBOLS
    if Feature.PRECEDENCES in features and _chains(model) is not None:
        symbols = SYMBOLS | {Feature.PRECEDENCES: "chains"}
    constraints = [symbol for feature, symbol in symbols.items() if feature in features - {implied}]
    constraints += sorted(map(str, features.difference(symbols, _SAID_ELSEWHERE)))
    lengths = set(model.durations) | {mode.duration for modes in model.multi_mode.values() for mode in modes}
    varies = any(mode.is_elastic for task in model.detailed for mode in model.multi_mode[task])
    if len(lengths) == 1 and model.size > 1 and not varies:
        constraints.append("p_j=1" if lengths == {1} else "p_j=p")
    weight = "w_j " if Feature.WEIGHTS in features else ""
    goals = [_goal(goal, weight) for goal in model.objectives]
    objective = goals[0] if len(goals) == 1 else f"Lex({', '.join(goals)})"
    return f"{machines}|{', '.join(constraints)}|{objective}"


def _goal(goal: Goal, weight: str) -> str:
    stated = goal.factors if isinstance(goal, WeightedSum) else goal.terms
    terms = ((term.symbol.format(w=weight), factor) for term, factor in stated)
    return " + ".join(symbol if factor == 1 else f"{factor} {symbol}" for symbol, factor in terms)


def _environment(model: Model, features: frozenset[str]) -> tuple[str, Feature | None]:
    """The first field, and the feature that goes without saying in it."""
    if Feature.SEVERAL_MACHINES not in features and Feature.FREE_TASKS not in features:
        return "1", None
    count = len(used_machines(model))
    if Feature.FREE_TASKS in features:
        return "PS", None  # project scheduling
    choosing = [modes for task, modes in model.multi_mode.items() if model.machine_of[task] == NO_MACHINE]
    if len(choosing) == model.size and all(len({m.machine for m in modes}) == count for modes in choosing):
        identical = all(len({mode.duration for mode in modes}) == 1 for modes in choosing)
        return f"{'P' if identical else 'R'}{count}", None
    chains = _chains(model) if model.precedences else None
    if chains is not None and choosing:
        return f"FJ{count}", Feature.PRECEDENCES
    if chains is not None:
        first, *other_routes = {tuple(model.machine_of[task] for task in chain) for chain in chains}
        return f"{'F' if not other_routes and len(first) == count else 'J'}{count}", Feature.PRECEDENCES
    if choosing:
        return f"R{count}", None
    groups = Counter(task for group in disjunctive_sets(model) for task in group)
    if not model.precedences and len(groups) == model.size and set(groups.values()) == {1}:
        return f"O{count}", Feature.DISJUNCTIVE_SETS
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
