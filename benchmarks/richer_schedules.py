"""The public families of richer problems: how good the schedule is when time runs out, beside two peers."""

import math
import statistics
from collections.abc import Iterator, Sequence

import attrs

from benchmarks import cp_optimizer
from benchmarks.families import family
from benchmarks.harness import (
    CP_SAT_2,
    CP_SAT_8,
    DUELINE_1,
    DUELINE_2,
    LEGEND,
    Instance,
    Measurement,
    Race,
    Side,
    standing,
    table,
)
from benchmarks.richer_proofs import with_skills_as_resources
from benchmarks.selection import EVERYTHING, Selection

CP_OPTIMIZER = Side("CP Optimizer, 2 workers", {"workers": 2}, cp_optimizer.solve)

_LARGE = "jobshop_large"
PARTS = (
    "parallel_setup",
    "tardiness_setup",
    "hybrid_flowshop",
    "flowshop",
    "flowshop_setup",
    "flowshop_nowait",
    "flowshop_blocking",
    "flowshop_tct",
    "jobshop_nowait",
    "jobshop_blocking",
    "jobshop_et",
    "common_due_date",
    "rcpsp_max",
    "mmrcpsp",
    "mspsp",
    _LARGE,
)
_FIGURES = ("instances", "above best known, median", "mean", "most", "misses")
_METHOD = (
    "A miss is a run with no schedule, with a value above a best known 0, or without the proof that there is "
    "no schedule. It counts as infinite in the median, and is left out of the mean and the most. A schedule "
    "that beats the best known counts below 0. CP Optimizer has only what its free edition takes."
)


def report(quick: bool, selection: Selection = EVERYTHING) -> str:
    usual, longer = selection.limit(10, quick), selection.limit(60, quick)
    race, lack = Race(selection.stem("richer_schedules"), quick, usual), cp_optimizer.lack()
    names = [name for name in selection.among(PARTS) if name != _LARGE or selection.parts or not quick]
    groups = {name: _instances(name, selection, quick) for name in names}
    for name, instances in groups.items():
        race.limit = longer if name == _LARGE else usual
        peers = [CP_SAT_2] if name == _LARGE else [CP_SAT_8] if lack else [CP_SAT_8, CP_OPTIMIZER]
        _run(race, instances, selection.sides(*peers))
    method = (
        f"Instances {selection.purpose}, shuffled, {usual:g} s each and {longer:g} s in {_LARGE}. {_METHOD}"
        + (f" CP Optimizer was skipped: {lack}." if lack else "")
    )
    sides = list(dict.fromkeys(side for _, side in race.measurements))
    header = ["family", "solver", *_FIGURES, f"{DUELINE_2.label}: ahead / level / behind"]
    instances = [instance for group in groups.values() for instance in group]
    summary = table(header, _summary(race, groups, sides))
    return "\n\n".join([method, summary, LEGEND, race.table(instances, sides)])


def _instances(name: str, selection: Selection, quick: bool) -> list[Instance]:
    """Several families name their instances alike."""
    chosen = selection.half(list(family(name)), quick)
    return [attrs.evolve(instance, name=f"{name}/{instance.name}") for instance in chosen]


def _run(race: Race, instances: Sequence[Instance], sides: Sequence[Side]) -> None:
    for instance in instances:
        model = instance.model()
        helped = with_skills_as_resources(model)
        for side in sides:
            race.attempt(instance, model if side in (DUELINE_1, DUELINE_2) else helped, side)


def _summary(race: Race, groups: dict[str, list[Instance]], sides: Sequence[Side]) -> Iterator[list]:
    for name, instances in groups.items():
        for side in sides:
            if taken := race.taken_by(side, instances):
                rows = race.of(side, taken)
                versus = "" if side is DUELINE_2 else standing(race.of(DUELINE_2, taken), rows)
                yield [name, side.label, len(rows), *quality(rows), versus]


def quality(rows: Sequence[Measurement]) -> list[object]:
    """The median, mean and greatest excess, and the misses. An infeasible instance can only be a miss."""
    each = [row.excess for row in rows if row.best_known is not None]
    finite = [excess for excess in each if excess < math.inf]
    unrefuted = sum(row.best_known is None and not row.proved for row in rows)
    figures = (statistics.median, each), (statistics.fmean, finite), (max, finite)
    shown = [f"{of(values):.2f}%".replace("inf%", "a miss") if values else "-" for of, values in figures]
    return [*shown, len(each) - len(finite) + unrefuted]
