"""Every algorithm by name, and the choice that `auto` makes among them."""

from collections.abc import Iterator
from importlib import import_module
from itertools import combinations

from dueline.instances.entities import NO_MACHINE
from dueline.instances.errors import ModelError
from dueline.instances.model import Model
from dueline.instances.objectives import Objective
from dueline.search.algorithm import Algorithm

# Each module has a tuple ALGORITHMS. They are imported in turn, and only until the one wanted is found.
_ENGINE = ("dueline.search.catalog", "dueline.search.one_machine.catalog", "dueline.search.local.catalog")
_DEDICATED = tuple(
    f"dueline.classic.{problem}.catalog"
    for problem in ("lateness", "late_jobs", "tardiness", "unit_jobs", "no_idle")
)
_REFERENCE = ("dueline.cp_sat",)

_GLANCE = 10
_SIZES_WORTH_A_TABLE = range(
    40, 20_000
)  # the engine is quick on fewer tasks; on more, the table is too large


def _listed(modules: tuple[str, ...]) -> Iterator[Algorithm]:
    for module in modules:
        yield from import_module(module).ALGORITHMS


def algorithms(model: Model | None = None) -> list[Algorithm]:
    """The algorithms that `solve` knows; given a model, those that accept it."""
    everything = _listed(_ENGINE + _DEDICATED + _REFERENCE)
    return [algorithm for algorithm in everything if model is None or algorithm.refuses(model) is None]


def algorithm_named(name: str) -> Algorithm:
    for algorithm in _listed(_ENGINE + _DEDICATED + _REFERENCE):
        if algorithm.name == name:
            return algorithm
    raise ModelError(f"unknown algorithm {name!r}; `dueline algorithms` lists them")


def dedicated_algorithm(model: Model) -> Algorithm | None:
    """The algorithm from the literature that measures faster than the engine on this model, if any."""
    catalogs = tuple(f"dueline.classic.{problem}.catalog" for problem in _likely_problems(model))
    return next((a for a in _listed(catalogs) if a.preferred(model) and a.refusal(model) is None), None)


def _likely_problems(model: Model) -> tuple[str, ...]:
    """The catalogues worth loading. A glance at a few tasks rules out nearly every model with a maximum."""
    objective = model.objectives[0]
    if not objective.is_maximum:
        return ("late_jobs", "tardiness")
    if objective is Objective.MAKESPAN:
        host = model.machine_of[0]
        return ("no_idle",) if host != NO_MACHINE and model.machines[host].no_idle else ()
    return ("lateness",) if len(model.machines) == 1 and _starts_nested(model) else ()


def _starts_nested(model: Model) -> bool:
    """Whether the first windows lie one inside another, as in the reversed class."""
    if model.size not in _SIZES_WORTH_A_TABLE:
        return False
    windows = [(model.releases[task], model.dues[task] or 0) for task in range(_GLANCE)]
    trends = [(r - other_r) * (d - other_d) for (r, d), (other_r, other_d) in combinations(windows, 2)]
    return min(trends) < 0 and max(trends) <= 0
