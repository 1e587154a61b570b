"""Instances too large to prove: how good the schedule is when time runs out."""

import time

import dueline
from benchmarks.harness import CP_SAT_2, DUELINE_2, LEGEND, Race, named, quality_table, with_peak_memory
from dueline.instances.generators import job_shop

SIDES = (DUELINE_2, CP_SAT_2)
GROUPS = {
    "job shops": (
        "jobshop",
        ["abz7", "ta11", "ta21", "ta31", "ta41", "ta51", "ta71", "swv11", "yn1", "dmu41"],
    ),
    "flexible job shops": ("fjsp", ["mk02", "mk06", "mk10", "dpp07a", "la21_rdata"]),
    "projects": ("rcpsp", ["j1201_1", "j12011_1", "j12031_1"]),
}


def report(quick: bool) -> str:
    race = Race("large_shops", quick, 1 if quick else 20)
    groups = {
        group: named(problem, names[:1] if quick else names) for group, (problem, names) in GROUPS.items()
    }
    instances = [instance for group in groups.values() for instance in group]
    race.run(instances, SIDES)
    method = f"Large instances with their jobs shuffled, {race.limit} s each."
    tables = quality_table(race, groups, SIDES), LEGEND, race.table(instances, SIDES)
    return "\n\n".join([method, *tables, huge_shop(100 if quick else 1000, race.limit)])


def huge_shop(jobs: int, limit: float) -> str:
    """Time and memory on a random job shop, in a new process that holds nothing from earlier runs."""
    (seconds, result), peak = with_peak_memory(solve_huge_shop, jobs, limit)
    return (
        f"A random {jobs:,} x 20 job shop, given {limit} s and two workers, returns after {seconds:.1f} s "
        f"with {result}. Its processes hold at most {peak:,.0f} MB together."
    )


def solve_huge_shop(jobs: int, limit: float) -> tuple[float, str]:
    model = job_shop(jobs, 20)
    started = time.perf_counter()
    result = dueline.solve(model, limit, **DUELINE_2.settings)
    return time.perf_counter() - started, f"a makespan of {result.objective} and a bound of {result.bound}"
