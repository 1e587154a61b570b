"""What the benchmarks share: public instances, the solvers' settings, timed runs and tables."""

import csv
import functools
import json
import multiprocessing
import operator
import os
import platform
import re
import statistics
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor, wait
from contextlib import suppress
from importlib.metadata import version
from itertools import starmap
from pathlib import Path
from random import Random
from typing import Any, TypeVar

import attrs
import psutil

import dueline
from dueline.instances.constraints.no_overlap import NoOverlap
from dueline.instances.derive import restricted_to
from dueline.instances.entities import NO_JOB
from dueline.instances.objectives import objective_value

OUTPUT = Path(__file__).parent.parent / "build" / "benchmarks"

Thing = TypeVar("Thing")


class MissingData(Exception):
    """The public instances are not at hand, so the benchmark is skipped."""


class Refused(Exception):
    """A peer does not take this instance."""


class Contradiction(Exception):
    """An answer cannot be right if the published values and the checker are."""


# Instances


@attrs.frozen
class Instance:
    """A public instance with its published bounds; `upper` is the best known value."""

    name: str
    path: Path
    lower: int | None
    upper: int | None
    load: Callable[[], dueline.Model] | None = None  # for a file that `dueline.read` does not tell apart
    infeasible: bool = False

    def model(self) -> dueline.Model:
        """The model with its jobs shuffled: a file's own order can favour a solver by luck."""
        if self.load is not None:
            return shuffled(self.load(), Random(self.name))
        # A 3 x 3 open shop also reads as three jobs on one machine, so its format must be named.
        models = _models_in(self.path, format="openshop" if "openshop" in self.path.parts else None)
        model = models[0] if len(models) == 1 else next(m for m in models if m.name == self.name)
        return shuffled(model, Random(self.name))


_models_in = functools.lru_cache(maxsize=1)(dueline.read_all)


def data_folder() -> Path:
    folder = os.environ.get("DUELINE_DATA")
    if not folder or not Path(folder).is_dir():
        raise MissingData("set DUELINE_DATA to the folder of public benchmark instances")
    return Path(folder)


def published(problem: str, under: str = "") -> list[Instance]:
    """The rows of a problem's best.csv whose file starts with `under`, in the natural order of names."""
    folder = data_folder() / problem
    with (folder / "best.csv").open(newline="", encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["file"].startswith(under)]
    rows.sort(key=lambda row: [part.zfill(9) for part in re.split(r"(\d+)", row["name"])])
    return [
        Instance(
            row["name"], folder / row["file"], int(row["lower"]) if row["lower"] else None, int(row["upper"])
        )
        for row in rows
    ]


def named(problem: str, names: Iterable[str]) -> list[Instance]:
    by_name = {instance.name: instance for instance in published(problem)}
    return [by_name[name] for name in names]


def spread(things: Sequence[Thing], count: int) -> list[Thing]:
    """A sample that no one chose: the middle one of each of `count` equal parts."""
    return [things[(2 * part + 1) * len(things) // (2 * count)] for part in range(count)]


def shuffled(model: dueline.Model, random: Random) -> dueline.Model:
    """The same model with its jobs, and the tasks outside them, in a random order."""
    jobs = random.sample(model.jobs, len(model.jobs))
    place = {job.index: new for new, job in enumerate(jobs)}
    keys = [random.random() if job == NO_JOB else place[job] for job in model.job_of]
    new = restricted_to(model, sorted(range(model.size), key=keys.__getitem__))
    new.jobs[:] = [attrs.evolve(job, index=place[job.index]) for job in jobs]
    new.job_of = [place.get(job, NO_JOB) for job in new.job_of]
    new.precedences.sort(key=lambda arc: (arc.before, arc.after))
    new.constraints.of(NoOverlap).sort(key=lambda group: group.tasks)
    return new


# Solvers


@attrs.frozen(eq=False)
class Side:
    """A solver with its settings, which are arguments of `solve` after the model and the time limit."""

    label: str
    settings: dict[str, Any]
    solve: Callable[..., dueline.Result] = dueline.solve


DUELINE_1 = Side("Dueline, 1 worker", {"workers": 1})
DUELINE_2 = Side("Dueline, 2 workers", {"workers": 2})
CP_SAT_2 = Side("CP-SAT, 2 workers", {"algorithm": "cp-sat", "workers": 2})
CP_SAT_8 = Side("CP-SAT, 8 workers", {"algorithm": "cp-sat", "workers": 8})
# Measured to prove job shops several times sooner than the defaults do.
_TUNING = {
    "linearization_level": 0,
    "use_dynamic_precedence_in_disjunctive": 1,
    "use_strong_propagation_in_disjunctive": 1,
}
CP_SAT_TUNED = Side("CP-SAT tuned, 2 workers", CP_SAT_2.settings | {"parameters": _TUNING})


# Runs


@attrs.frozen
class Measurement:
    """One side on one instance. `seconds` is wall time, building the solver's model included."""

    instance: str
    side: str
    best_known: int | None
    limit: float
    seconds: float
    proved: bool
    objective: int | None
    bound: int | None

    @property
    def proof_seconds(self) -> float:
        """A time-out counts as the limit."""
        return min(self.seconds, self.limit) if self.proved else self.limit

    @property
    def excess(self) -> float:
        """Per cent above the best known value; infinite without a schedule, or above a value of 0."""
        if self.objective is None or self.objective > self.best_known == 0:
            return float("inf")
        return 100 * (self.objective / self.best_known - 1) if self.best_known else 0.0

    @property
    def rank(self) -> tuple[bool, int]:
        """The less the better: any answer beats none, and a proof adds nothing to a schedule."""
        return self.objective is None and not self.proved, self.objective or 0

    def __str__(self) -> str:
        if self.proved:
            return f"**{self.seconds:.{3 if self.seconds < 0.1 else 2}f} s**"
        return " / ".join("none" if value is None else str(value) for value in (self.objective, self.bound))


LEGEND = "Bold is the time to a proof; otherwise the best schedule / the lower bound."


class Race:
    """The runs of one benchmark. Each is checked against the published values, printed and saved."""

    def __init__(self, name: str, quick: bool, limit: float) -> None:
        self.limit = limit
        self.file = OUTPUT / f"{name}{'-quick' if quick else ''}.json"
        self.measurements: dict[tuple[str, Side], Measurement] = {}

    def run(self, instances: Iterable[Instance], sides: Sequence[Side]) -> None:
        """The sides take turns on each instance, so that a busy spell of the machine costs them alike."""
        for instance in instances:
            model = instance.model()
            for side in sides:
                self.attempt(instance, model, side)

    def attempt(self, instance: Instance, model: dueline.Model, side: Side) -> None:
        """A side that refuses the instance has no measurement for it."""
        try:
            self.measure(instance, model, side)
        except Refused as reason:
            print(f"{instance.name:<13} {side.label:<26}refused: {reason}", file=sys.stderr)

    def measure(self, instance: Instance, model: dueline.Model, side: Side, **more: Any) -> Measurement:
        row, result = timed(instance, model, side, self.limit, **more)
        self.keep(side, row)
        confirm(instance, result)
        return row

    def keep(self, side: Side, row: Measurement) -> None:
        self.measurements[row.instance, side] = row
        print(f"{row.instance:<13} {side.label:<26}{row}  (best known {row.best_known})", file=sys.stderr)
        self.file.parent.mkdir(parents=True, exist_ok=True)
        self.file.write_text(json.dumps([attrs.asdict(row) for row in self.measurements.values()], indent=1))

    def taken_by(self, side: Side, instances: Iterable[Instance]) -> list[Instance]:
        return [instance for instance in instances if (instance.name, side) in self.measurements]

    def of(self, side: Side, instances: Iterable[Instance]) -> list[Measurement]:
        return [self.measurements[instance.name, side] for instance in instances]

    def table(self, instances: Sequence[Instance], sides: Sequence[Side]) -> str:
        """A row for each instance."""
        rows = (
            [i.name, "none" if i.upper is None else i.upper]
            + [self.measurements.get((i.name, side), "not run") for side in sides]
            for i in instances
        )
        return table(["instance", "best known", *(side.label for side in sides)], rows)


def timed(
    instance: Instance, model: dueline.Model, side: Side, limit: float, **more: Any
) -> tuple[Measurement, dueline.Result]:
    _load(side)
    started = time.perf_counter()
    result = side.solve(model, limit, **side.settings, **more)
    seconds = time.perf_counter() - started
    if result.stopped_by == "interrupt":
        raise KeyboardInterrupt
    proved = result.status in (dueline.Status.OPTIMAL, dueline.Status.INFEASIBLE)
    outcome = seconds, proved, result.objective, result.bound
    return Measurement(instance.name, side.label, instance.upper, limit, *outcome), result


@functools.cache
def _load(side: Side) -> None:
    """Solve a toy first, so that no side is charged for its imports."""
    from dueline.instances.generators import job_shop

    with suppress(Refused):
        side.solve(job_shop(4), 1, **side.settings)


def with_peak_memory(work: Callable[..., Thing], *arguments: object) -> tuple[Thing, float]:
    """Call it in a new process. The second value is the most megabytes that all its processes held."""
    peak = 0
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        process = psutil.Process(pool.submit(os.getpid).result())
        outcome = pool.submit(work, *arguments)
        while not wait([outcome], 0.1).done:
            with suppress(psutil.NoSuchProcess):
                family = process, *process.children(recursive=True)
                peak = max(peak, sum(member.memory_info().rss for member in family))
    return outcome.result(), peak / 2**20


def checked(schedule: dueline.Schedule, value: int, status: dueline.Status, **more: Any) -> dueline.Result:
    """A peer's answer as a result, if Dueline's checker agrees with it."""
    model = schedule.model
    faults = dueline.check(model, schedule)
    if faults or value != objective_value(schedule, model.objectives[0]):
        raise Contradiction(f"a peer's schedule of {model.name} is wrong: {faults[:1] or f'not {value}'}")
    return dueline.Result(model=model, status=status, objective=value, schedule=schedule, **more)


def confirm(instance: Instance, result: dueline.Result) -> None:
    """Raise `Contradiction` if a result lies outside the published bounds."""
    value, bound = result.objective, result.bound
    too_good = value is not None and (
        instance.infeasible or (instance.lower is not None and value < instance.lower)
    )
    too_sure = instance.upper is not None and (
        result.status is dueline.Status.INFEASIBLE or (bound is not None and bound > instance.upper)
    )
    if too_good or too_sure:
        raise Contradiction(f"{instance.name} lies in [{instance.lower}, {instance.upper}], but got {result}")


# Figures


def proofs(rows: Sequence[Measurement]) -> str:
    return f"{sum(row.proved for row in rows)} of {len(rows)}"


def median_proof_seconds(rows: Iterable[Measurement]) -> float:
    return statistics.median(row.proof_seconds for row in rows)


def times_sooner(rows: Sequence[Measurement], peers: Sequence[Measurement]) -> tuple[str, str]:
    """The median of the instances' ratios, and then their geometric mean, which a few easy ones can lift."""
    ratios = [peer.proof_seconds / row.proof_seconds for row, peer in zip(rows, peers, strict=True)]
    return f"{statistics.median(ratios):.1f}", f"{statistics.geometric_mean(ratios):.1f}"


def excesses(rows: Sequence[Measurement]) -> tuple[str, str]:
    """The median and the mean."""
    each = [row.excess for row in rows]
    return f"{statistics.median(each):.2f}%", f"{statistics.fmean(each):.2f}%"


def standing(rows: Sequence[Measurement], peers: Sequence[Measurement]) -> str:
    """On how many instances the rows are ahead of the peer's, level with them, and behind."""
    pairs = [(row.rank, peer.rank) for row, peer in zip(rows, peers, strict=True)]
    counts = (sum(starmap(relation, pairs)) for relation in (operator.lt, operator.eq, operator.gt))
    return " / ".join(map(str, counts))


def proof_table(race: Race, groups: dict[str, list[Instance]], sides: Sequence[Side], peer: Side) -> str:
    """For each group of instances and each side: its proofs, their time, and that against the peer's."""
    rows = []
    for group, instances in groups.items():
        for side in sides if instances else ():
            runs = race.of(side, instances)
            sooner = times_sooner(runs, race.of(peer, instances))
            rows.append([group, side.label, proofs(runs), f"{median_proof_seconds(runs):.3f} s", *sooner])
    figures = ["median time", "times sooner, median", "times sooner, geometric mean"]
    return table(["instances", "solver", "proved", *figures], rows)


def quality_table(race: Race, groups: dict[str, list[Instance]], sides: Sequence[Side]) -> str:
    """For each group of instances and each side: its proofs, and how good its schedules are."""
    rows = (
        [group, side.label, proofs(race.of(side, instances)), *excesses(race.of(side, instances))]
        for group, instances in groups.items()
        for side in sides
    )
    return table(
        ["instances", "solver", "proved", "above best known, median", "above best known, mean"], rows
    )


def table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table."""
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in (header, ["---"] * len(header), *rows))


def hardware() -> str:
    return (
        f"Dueline {version('dueline')}, OR-Tools {version('ortools')}, Python {platform.python_version()}; "
        f"{platform.system()} on {platform.machine()}, {os.cpu_count()} processors."
    )
