"""Plants with setups, shifts and weighted tardiness: two workers against a grid of dispatching rules."""

import os
import statistics
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import attrs

import dueline
from benchmarks import atc
from benchmarks.harness import (
    CP_SAT_8,
    DUELINE_2,
    LEGEND,
    Instance,
    Measurement,
    Race,
    Side,
    standing,
    table,
    timed,
    with_peak_memory,
)
from benchmarks.selection import EVERYTHING, Selection
from dueline.generators import plant

ATC = Side("best of 60 ATC dispatches", {}, atc.solve)
DISPATCH = Side("Dueline's dispatch", {"algorithm": "dispatch"})

_PEOPLE = ("crews", "operators")
_TASKS_AN_ORDER = 5
_MOST_TASKS_WHEN_QUICK = 1000


@attrs.frozen
class Row:
    """Generated plants of one kind, with so many seeds in each half."""

    part: str
    label: str
    tasks: int
    seeds: int
    switches: dict[str, bool] = attrs.field(factory=dict)

    def sides(self, selection: Selection) -> list[Side]:
        """The rule knows nothing of people."""
        if self.switches.keys() & _PEOPLE:
            return [*selection.sides(CP_SAT_8), DISPATCH]
        return [*selection.sides(), ATC]

    def instances(self, selection: Selection, quick: bool) -> list[Instance]:
        make = partial(plant, self.tasks // _TASKS_AN_ORDER, **self.switches)
        return [
            Instance(f"{self.label}, seed {seed}", Path(), None, None, partial(make, seed=seed))
            for seed in selection.half(range(2 * self.seeds), quick)
        ]


_LARGEST = Row("50000", "50,000 tasks", 50_000, 1)
ROWS = (
    Row("200", "200 tasks, no shifts", 200, 5, {"shifts": False}),
    Row("200", "200 tasks", 200, 5),
    Row("1000", "1,000 tasks", 1000, 5),
    Row("5000", "5,000 tasks", 5000, 3),
    _LARGEST,
    *(
        Row(people, f"{tasks:,} tasks, {people}", tasks, 2, {people: True})
        for people in _PEOPLE
        for tasks in (200, 1000)
    ),
)
PARTS = (*dict.fromkeys(row.part for row in ROWS), "workbook")


def report(quick: bool, selection: Selection = EVERYTHING) -> str:
    race = Race(selection.stem("plants"), quick, selection.limit(10, quick))
    parts, groups, remarks = selection.among(PARTS), {}, []
    for row in ROWS:
        if row.part in parts and (selection.parts or not quick or row.tasks <= _MOST_TASKS_WHEN_QUICK):
            groups[row.label] = row.instances(selection, quick)
            sides = row.sides(selection)
            if row is _LARGEST:
                remarks += (_run_apart(race, instance) for instance in groups[row.label])
            race.run(groups[row.label], sides[1:] if row is _LARGEST else sides)
    if "workbook" in parts and (name := os.environ.get("DUELINE_WORKBOOK")):
        path = Path(name)
        groups[path.name] = [Instance(path.name, path, None, None, partial(_for_tardiness, path))]
        race.run(groups[path.name], [*selection.sides(), ATC])
    elif "workbook" in parts:
        remarks.append("No workbook was solved, as DUELINE_WORKBOOK names none.")
    method = (
        f"Generated plants with seeds {selection.purpose}, orders shuffled, {race.limit:g} s each; the grid "
        "of dispatches has all the time that it needs. Savings are in weighted tardiness, on two workers."
    )
    sides = list(dict.fromkeys(side for _, side in race.measurements))
    figures = ["instances", "saving, median", "mean", "least", "ahead / level / behind"]
    summary = table(["plants", "against", *figures], _comparisons(race, groups, sides))
    instances = [instance for group in groups.values() for instance in group]
    return "\n\n".join([method, summary, *remarks, LEGEND, race.table(instances, sides)])


def _for_tardiness(path: Path) -> dueline.Model:
    model = dueline.read(path)
    model.minimize("tardiness")
    return model


def _run_apart(race: Race, instance: Instance) -> str:
    """In a process that holds nothing from earlier runs, so that its memory is this run's alone."""
    row, peak = with_peak_memory(_measure, instance, race.limit)
    race.keep(DUELINE_2, row)
    memory = f"Its processes hold at most {peak:,.0f} MB together."
    return f"On {instance.name}, Dueline returns after {row.seconds:.1f} s. {memory}"


def _measure(instance: Instance, limit: float) -> Measurement:
    return timed(instance, instance.model(), DUELINE_2, limit)[0]


def _comparisons(race: Race, groups: dict[str, list[Instance]], sides: Sequence[Side]) -> Iterator[list]:
    for label, instances in groups.items():
        for peer in sides:
            if peer is not DUELINE_2 and (taken := race.taken_by(peer, instances)):
                ours, theirs = race.of(DUELINE_2, taken), race.of(peer, taken)
                yield [label, peer.label, len(taken), *savings(ours, theirs), standing(ours, theirs)]


def savings(rows: Sequence[Measurement], peers: Sequence[Measurement]) -> list[str]:
    """The median, the mean and the least, over the instances on which both have a schedule."""
    each = [
        1 - row.objective / peer.objective
        for row, peer in zip(rows, peers, strict=True)
        if row.objective is not None and peer.objective
    ]
    fewer = "" if len(each) == len(rows) else f" (of {len(each)})"
    return [f"{of(each):.1%}{fewer}" if each else "-" for of in (statistics.median, statistics.fmean, min)]
