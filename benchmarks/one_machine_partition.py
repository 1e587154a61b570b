"""One machine hiding a Partition problem."""

from itertools import product

import dueline
from benchmarks.harness import table
from dueline.instances.generators import partition

ALGORITHMS = ("auto", "hybrid", "cp-sat")
SECONDS = 1


def outcome(model: dueline.Model, algorithm: str) -> str:
    result = dueline.solve(model, SECONDS, algorithm=algorithm, workers=8 if algorithm == "cp-sat" else 1)
    return f"{1000 * result.seconds:.1f} ms" if result.status == "optimal" else "no proof"


def report(quick: bool) -> str:
    for algorithm in ALGORITHMS:
        outcome(partition(3), algorithm)  # so that none is charged for its imports
    rows = []
    for size, bits, solvable in product((8,) if quick else (12, 20, 40, 200), (10, 40), (True, False)):
        model = partition(size, solvable=solvable, max_duration=2**bits)
        cells = (outcome(model, algorithm) for algorithm in ALGORITHMS)
        rows.append([size, f"2^{bits}", "yes" if solvable else "no", *cells])
    return f"Time to a proof, with a limit of {SECONDS} s. CP-SAT has 8 workers.\n\n" + table(
        ["jobs", "durations up to", "splits evenly", *(f"`{name}`" for name in ALGORITHMS)], rows
    )
