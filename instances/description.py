"""All that a model asks, as values whose `repr` no release changes. Batch journals hold their digest."""

from collections.abc import Iterator

from dueline.instances.constraint import Constraint, extensions
from dueline.instances.constraints.no_idle import NoIdle
from dueline.instances.model import Model
from dueline.instances.objectives import FIRST_OBJECTIVES
from dueline.instances.objectives.goal import terms_of
from dueline.instances.objectives.sums import FlowTime

# Stored journals depend on these fields, on their order and on the `repr` of what they hold.
FIELDS_OF_VERSION_1 = (
    *("name", "names", "durations", "releases", "dues", "deadlines", "weights", "machine_of", "job_of"),
    *("alternatives", "families", "pins", "optional", "pausing", "machines", "jobs", "resources"),
    *("consumables", "demands", "consumption", "setups", "breaks", "precedences", "no_overlaps", "choices"),
    *("stated_objectives", "time_scale"),
)


def described(model: Model) -> Iterator[object]:
    """Users' rules are left out: they are code."""
    yield from (getattr(model, field) for field in FIELDS_OF_VERSION_1)
    yield from _newer_records(model)
    yield from extensions(model)
    yield from _ceilings(model)
    yield from ((task, model.multi_mode[task]) for task in sorted(model.detailed))
    yield from _newer_costs(model)


def fits_version_1(model: Model) -> bool:
    if any(goal not in FIRST_OBJECTIVES for goal in model.stated_objectives) or any(_newer_costs(model)):
        return False
    return not (_ceilings(model) or model.detailed or any(_newer_records(model)) or extensions(model))


def counted_arrivals(model: Model) -> dict[int, int]:
    """Only flow time looks at them, so any other replanned model is stored as it always was."""
    return model.arrivals if FlowTime() in terms_of(model.stated_objectives) else {}


def _newer_costs(model: Model) -> Iterator[object]:
    of_jobs = {job.index: job.earliness_weight for job in model.jobs if job.earliness_weight is not None}
    tables = {
        "early tasks": model.earliness_weights,
        "early jobs": of_jobs,
        "arrivals": counted_arrivals(model),
    }
    return ((label, sorted(table.items())) for label, table in tables.items() if table)


def _ceilings(model: Model) -> list[tuple[str, int]]:
    return [(stock.name, stock.ceiling) for stock in model.consumables if stock.ceiling is not None]


def _newer_records(model: Model) -> Iterator[list[Constraint]]:
    for kind, records in model.constraints.by_kind():
        if kind is not NoIdle and kind.section not in FIELDS_OF_VERSION_1:
            yield records
