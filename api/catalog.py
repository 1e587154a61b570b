"""Every algorithm by name, and the choice that `auto` makes among them."""

from collections.abc import Iterator
from importlib import import_module

from dueline.instances.errors import ModelError
from dueline.instances.model import Model
from dueline.search.algorithm import Algorithm

# Each module has a tuple ALGORITHMS. They are imported in turn, and only until the one wanted is found.
_ENGINE = ("dueline.search.catalog", "dueline.search.one_machine.catalog", "dueline.search.local.catalog")
_DEDICATED = tuple(
    f"dueline.classic.{problem}.catalog"
    for problem in ("lateness", "late_jobs", "tardiness", "unit_jobs", "no_idle")
)
_REFERENCE = ("dueline.cp_sat",)


def _listed(modules: tuple[str, ...]) -> Iterator[Algorithm]:
    for module in modules:
        yield from import_module(module).ALGORITHMS


def algorithms(model: Model | None = None) -> list[Algorithm]:
    """The algorithms that `solve` knows; given a model, those that accept it."""
    everything = _listed(_ENGINE + _DEDICATED + _REFERENCE)
    return [algorithm for algorithm in everything if model is None or algorithm.refusal(model) is None]


def algorithm_named(name: str) -> Algorithm:
    for algorithm in _listed(_ENGINE + _DEDICATED + _REFERENCE):
        if algorithm.name == name:
            return algorithm
    raise ModelError(f"unknown algorithm {name!r}; `dueline algorithms` lists them")


def dedicated_algorithm(model: Model) -> Algorithm | None:
    """The algorithm from the literature that measures faster than the engine on this model, if any."""
    if model.objectives[0].is_maximum:
        return None  # the engine wins on every such class, so the catalogues need not even be loaded
    fitting = (a for a in _listed(_DEDICATED) if a.preferred(model) and a.refusal(model) is None)
    return next(fitting, None)
