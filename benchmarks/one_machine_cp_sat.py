"""One machine with 1,000 jobs, against CP-SAT."""

import time
from statistics import geometric_mean, median

import dueline
from benchmarks.harness import CP_SAT_8, DUELINE_1, Contradiction, Side, table
from dueline.instances.generators import lateness_l, lateness_s

SPREADS = ((20, 60), (40, 40), (50, 50), (60, 20))
SECONDS = 10


def timed(model: dueline.Model, side: Side) -> tuple[float, dueline.Result]:
    started = time.perf_counter()
    result = dueline.solve(model, SECONDS, **side.settings)
    return time.perf_counter() - started, result


def report(quick: bool) -> str:
    size, spreads = (200, SPREADS[1:2]) if quick else (1000, SPREADS)
    for side in (DUELINE_1, CP_SAT_8):
        timed(lateness_l(5), side)  # so that neither is charged for its imports
    rows, ratios = [], []
    for family in (lateness_l, lateness_s):
        for seed, (k_r, k_d) in enumerate(spreads):
            model = family(size, seed=seed, k_r=k_r, k_d=k_d)
            (ours, proof), (theirs, other) = timed(model, DUELINE_1), timed(model, CP_SAT_8)
            if proof.status != "optimal" or (
                other.status == "optimal" and other.objective != proof.objective
            ):
                raise Contradiction(f"{model.name}: {proof} against {other}")
            ratios.append(theirs / ours)
            outcome = f"{theirs:.2f} s" if other.status == "optimal" else f"no proof in {theirs:.0f} s"
            rows.append([model.name, f"{1000 * ours:.2f} ms", outcome, f"{ratios[-1]:,.0f}"])
    rows.append([f"median of {len(ratios)}", "", "", f"**{median(ratios):,.0f}**"])
    rows.append(["geometric mean", "", "", f"{geometric_mean(ratios):,.0f}"])
    return (
        f"Wall time of `solve` to a proved and checked result, one run each, with a limit of {SECONDS} s.\n\n"
        + table(["instance", DUELINE_1.label, CP_SAT_8.label, "times sooner"], rows)
    )
