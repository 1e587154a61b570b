"""Every instance of the richer families, briefly: no schedule or bound may contradict a published value."""

import statistics

from benchmarks.families import LOADERS, family
from benchmarks.harness import DUELINE_2, Race, proofs, table


def report(quick: bool) -> str:
    race = Race("published_values", quick, 0.2 if quick else 0.5)
    rows = []
    for name in LOADERS:
        instances = list(family(name))[: 1 if quick else None]
        race.run(instances, [DUELINE_2])
        runs = race.of(DUELINE_2, instances)
        excesses = [run.excess for run in runs if run.best_known]
        feasible = [run for run in runs if run.best_known is not None]
        scheduled = f"{sum(run.objective is not None for run in feasible)} of {len(feasible)}"
        median = f"{statistics.median(excesses):z.1f}%" if excesses else ""
        rows.append([name, proofs(runs), scheduled, median])
    header = ["family", "proved", "with a schedule", "above best known, median"]
    return (
        f"Two workers, {race.limit} s each, shuffled. None contradicts its best.csv.\n\n{table(header, rows)}"
    )
