"""The model of each case of a campaign: small, large, tight, or in a dedicated algorithm's class."""

from random import Random
from typing import NamedTuple

from dueline.catalog import algorithms
from dueline.cp_sat import CP_SAT
from dueline.instances.model import Model
from dueline.instances.random_classes import class_model, near_ties_model
from dueline.instances.random_large import large_model
from dueline.instances.random_magnitudes import random_magnitudes
from dueline.instances.random_models import KINDS, add_other_kinds, random_model
from dueline.instances.random_plants import PLANT, plant_model
from dueline.instances.random_windows import tight_model
from dueline.search.algorithm import Algorithm, Promise

_SHARES = {PLANT: 50, "small": 46, "class": 30, "near ties": 15, "tight": 5, "large": 4}
_TINY_CHANCE = 0.3
_LARGE_NUMBERS_CHANCE = 0.25
_TRIES = 100
_TURNS = {Promise.EXACT: 1.0, Promise.ERROR_BOUND: 0.4, Promise.NOTHING: 0.2}


class Case(NamedTuple):
    """A model, and the algorithm that it was drawn for, if any."""

    model: Model
    algorithm: Algorithm | None = None


def draw_case(seed: int, kind: str | None = None, algorithm: Algorithm | None = None) -> Case:
    """One that the algorithm accepts, unless that is too rare among models of the kind."""
    random = Random(f"case {seed}")
    for _ in range(_TRIES):
        case = _any_case(random, kind, algorithm)
        if algorithm is None or algorithm.refuses(case.model) is None:
            break
    case.model.name = f"{case.model.name}-{seed}"
    return case


def _any_case(random: Random, kind: str | None, algorithm: Algorithm | None) -> Case:
    (family,) = random.choices(list(_SHARES), list(_SHARES.values()))
    if kind == PLANT:
        family, kind = PLANT, None
    if family == "class" and (case := _in_a_class(random, kind, algorithm or _draw_dedicated(random))):
        return case
    if family == "near ties" and kind in (None, "one-machine"):
        return Case(near_ties_model(random))
    if family == "tight" and kind in (None, "one-machine", "parallel"):
        return Case(tight_model(random, kind or random.choice(("one-machine", "one-machine", "parallel"))))
    magnitudes = random_magnitudes(random) if random.random() < _LARGE_NUMBERS_CHANCE else None
    if family == "large":
        return Case(large_model(random, kind or random.choice(KINDS), magnitudes))
    tiny = random.random() < _TINY_CHANCE
    make = plant_model if family == PLANT else random_model
    model = make(random.getrandbits(48), kind, tiny=tiny, magnitudes=magnitudes)
    if model.name.startswith("mixed"):
        add_other_kinds(model, random, tiny=tiny)
    model.name = model.name.rpartition("-")[0]  # its own seed would not repeat the case
    return Case(model)


def _draw_dedicated(random: Random) -> Algorithm:
    """Before its model, so that an algorithm with a narrow class gets as many turns as any other."""
    choices = [a for a in algorithms() if a is not CP_SAT and not a.takes_branching]
    return random.choices(choices, [_TURNS[choice.promise] for choice in choices])[0]


def _in_a_class(random: Random, kind: str | None, algorithm: Algorithm) -> Case | None:
    for _ in range(_TRIES):
        model = class_model(random, kind)
        if model is None or algorithm.refuses(model) is None:
            return None if model is None else Case(model, algorithm)
    return None
