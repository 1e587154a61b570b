"""The public families of richer problems: each instance's model, and what is published about it."""

import csv
import json
import re
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import compress
from pathlib import Path
from typing import Any, NamedTuple

import dueline
from benchmarks.harness import data_folder


class Published(NamedTuple):
    """An instance. A bound is None if none is published, and both are for an infeasible one."""

    name: str
    load: Callable[[], dueline.Model]
    lower: int | None
    upper: int | None
    infeasible: bool


def family(name: str) -> Iterator[Published]:
    """The instances in the best.csv of one of the `LOADERS`, in its order."""
    folder = data_folder() / name
    with (folder / "best.csv").open(newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        lower, upper = (int(Fraction(row[side])) if row[side] else None for side in ("lower", "upper"))
        load = partial(LOADERS[name], folder / row["file"])
        yield Published(row["name"], load, lower, upper, row["source"].startswith("infeasible"))


def _minizinc_data(path: Path) -> dict[str, Any]:
    """Sets and the rows of matrices become lists."""

    def value(text: str) -> Any:
        text = text.replace("[|", "[[").replace("|]", "]]").replace("|", "],[")
        return json.loads(re.sub(r",\s*]", "]", text.replace("{", "[").replace("}", "]")))

    statements = re.findall(r"(\w+)\s*=([^;]*);", re.sub(r"%.*", "", path.read_text("utf-8")))
    return {name: value(text) for name, text in statements}


def multi_skill_project(path: Path) -> dueline.Model:
    data, model = _minizinc_data(path), dueline.Model(path.stem)
    workers = [model.add_machine(f"W{number}") for number in range(1, data["nResources"] + 1)]
    masters = [list(compress(workers, skill)) for skill in zip(*data["mastery"], strict=True)]
    for number, (duration, counts) in enumerate(zip(data["dur"], data["sreq"], strict=True), 1):
        needs = [dueline.any_of(able, count) for able, count in zip(masters, counts, strict=True)]
        model.add_task(str(number), duration, needs=needs)
    for before, after in zip(data["pred"], data["succ"], strict=True):
        model.add_precedence(str(before), str(after))
    return model


LOADERS: dict[str, Callable[..., dueline.Model]] = {
    "mmrcpsp": dueline.read,
    "rcpsp_max": dueline.read,
    "mspsp": multi_skill_project,
}
