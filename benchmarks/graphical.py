"""The graphical method against a table of start times, as the data are scaled."""

import time
from random import Random

from benchmarks.harness import table
from dueline.classic.graphical.nesting import Cost, best_nesting, first_or_last, table_refusal, tardiness_cost
from dueline.classic.pace import Pace

SIZE = 40


def report(quick: bool) -> str:
    rows = []
    for scale in (1, 10**6) if quick else (1, 10, 100, 1000, 10**6):
        for name, (durations, costs) in problems(scale).items():
            rows.append(
                [name, f"{scale:,}", *(measure(durations, costs, tabular) for tabular in (False, True))]
            )
    rows.sort(key=lambda row: row[0])
    return (
        f"The first-or-last recurrence on {SIZE} random jobs, with every time multiplied by the scale: "
        "the linear pieces or table cells it stores, and its processor time.\n\n"
    ) + table(["problem", "scale", "pieces", "table"], rows)


def problems(scale: int) -> dict[str, tuple[list[int], list[Cost]]]:
    """Durations and costs, innermost job first."""
    random = Random(0)
    rising = sorted(scale * random.randint(20, 100) for _ in range(SIZE))
    close = sorted((sum(rising) // 2 + scale * random.randint(0, 20) for _ in rising), reverse=True)
    spread = sorted((scale * random.randint(0, 40 * SIZE) for _ in rising), reverse=True)
    weights = [random.randint(1, 100) for _ in rising]
    return {
        "total tardiness (B-1)": (rising, [tardiness_cost(due) for due in close]),
        "maximum tardiness": (rising[::-1], [tardiness_cost(due, -1) for due in random.sample(spread, SIZE)]),
        "weighted late jobs": (
            random.sample(rising, SIZE),
            [[(due, 0, 0), (due + 1, 0, weight)] for due, weight in zip(spread, weights, strict=True)],
        ),
    }


def measure(durations: list[int], costs: list[Cost], tabular: bool) -> str:
    if tabular and table_refusal(durations):
        cells = sum(sum(durations[job + 1 :]) + 1 for job in range(SIZE))
        return f"{cells:,}: too many"
    best_nesting([1], costs[:1], first_or_last([0]), Pace(), tabular)  # so that no import is timed
    started = time.process_time()
    found = best_nesting(durations, costs, first_or_last(range(SIZE)), Pace(), tabular)
    return f"{found.states:,} in {1000 * (time.process_time() - started):.1f} ms"
