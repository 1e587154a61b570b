"""OR-Library's weighted tardiness instances: how often the best known value is reached in two seconds."""

import statistics

from benchmarks.harness import (
    CP_SAT_2,
    DUELINE_2,
    Instance,
    Measurement,
    Race,
    Side,
    published,
    spread,
    table,
)


def report(quick: bool) -> str:
    race = Race("weighted_tardiness", quick, 0.5 if quick else 2)
    rows = []
    for size in (40, 50, 100):
        instances = published("tardiness", f"orlib/wt{size}.txt")
        sample = spread(instances, 1 if quick else 7)
        for side, chosen in ((DUELINE_2, sample if quick else instances), (CP_SAT_2, sample)):
            runs = [until_best_known(race, instance, side) for instance in chosen]
            times = [
                run.seconds for run in runs if run.objective is not None and run.objective <= run.best_known
            ]
            median = f"{statistics.median(times):.3f} s" if times else "none"
            rows.append([f"wt{size}", side.label, f"{len(times)} of {len(runs)}", median])
    method = (
        f"Weighted tardiness on one machine, tasks shuffled, {race.limit} s each. A run is stopped at "
        "the best known value, which the solver is not told. CP-SAT gets an even sample of each set."
    )
    return f"{method}\n\n{table(['instances', 'solver', 'best known reached', 'median time to it'], rows)}"


def until_best_known(race: Race, instance: Instance, side: Side) -> Measurement:
    return race.measure(instance, instance.model(), side, on_solution=lambda r: r.objective <= instance.upper)
