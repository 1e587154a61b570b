"""The public families of richer problems: each instance's model, and what is published about it."""

import csv
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial

import dueline
from benchmarks import layouts
from benchmarks.harness import Instance, data_folder

LOADERS: dict[str, Callable[..., dueline.Model]] = {
    "mmrcpsp": dueline.read,
    "rcpsp_max": dueline.read,
    "mspsp": layouts.multi_skill_project,
    "flowshop": layouts.flow_shop,
    "flowshop_nowait": partial(layouts.flow_shop, no_wait=True),
    "flowshop_blocking": partial(layouts.flow_shop, blocking=True),
    "flowshop_tct": partial(layouts.flow_shop, objective="completion"),
    "flowshop_setup": layouts.flow_shop_with_setups,
    "hybrid_flowshop": layouts.hybrid_flow_shop,
    "jobshop_blocking": partial(dueline.read, blocking=True),
    "jobshop_nowait": partial(dueline.read, no_wait=True),
    "jobshop_et": layouts.just_in_time_shop,
    "jobshop_large": dueline.read,
    "parallel_setup": layouts.parallel_machines,
    "tardiness_setup": layouts.tardiness_with_setups,
    "common_due_date": layouts.common_due_date,
    "tsptw": layouts.tour_with_windows,
}
_SCALES = {"jobshop_et": layouts.CENTS, "tsptw": layouts.TOUR_TICKS}
# How far the true value may lie from the published one, which is rounded to two decimals.
_ROUNDING = {"tsptw": layouts.TOUR_TICKS // 200}
# A schedule of 30 exists for this file, and a CP-SAT model written from the file alone proves it optimal.
_ERRATA = {"set2c_sf0_nc1.5_n30_l3_m8_00": {"lower": "30", "upper": "30"}}  # published as 39


def family(name: str) -> Iterator[Instance]:
    """The instances in the best.csv of one of the `LOADERS`, in its order."""
    folder, scale, slack = data_folder() / name, _SCALES.get(name, 1), _ROUNDING.get(name, 0)
    with (folder / "best.csv").open(newline="", encoding="utf-8") as file:
        rows = [row | _ERRATA.get(row["name"], {}) for row in csv.DictReader(file)]
    for row in rows:
        lower = int(Fraction(row["lower"]) * scale) - slack if row["lower"] else None
        upper = int(Fraction(row["upper"]) * scale) + slack if row["upper"] else None
        load = partial(LOADERS[name], folder / row["file"])
        if name == "common_due_date":  # a file serves several rows, whose names end in the due date's share
            load = partial(load, Fraction(row["name"].rpartition("_h")[2]))
        yield Instance(
            row["name"], folder / row["file"], lower, upper, load, row["source"].startswith("infeasible")
        )
