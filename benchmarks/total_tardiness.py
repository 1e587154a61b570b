"""How large an instance of the hardest class of total tardiness is proved."""

from statistics import median

import dueline
from benchmarks.harness import table
from dueline.instances.generators import potts_van_wassenhove

MEGABYTES = 2048


def report(quick: bool) -> str:
    limit, seeds = (5, 1) if quick else (60, 3)
    sizes = [100, 300] if quick else [100, 300, 500, 1000, 2000, 3000, 4000, 6000]
    rows, largest = [], 0
    for size in sizes:
        models = [potts_van_wassenhove(size, seed=seed) for seed in range(seeds if size <= 1000 else 1)]
        results = [dueline.solve(model, limit, memory_limit=MEGABYTES) for model in models]
        proved = sum(result.status is dueline.Status.OPTIMAL for result in results)
        slowest = max(results, key=lambda result: result.seconds)
        gaps = [1 - (result.bound or 0) / (result.objective or 1) for result in results]
        times = f"{median(result.seconds for result in results):.2f} s", f"{slowest.seconds:.2f} s"
        cells = *times, f"{slowest.statistics.nodes:,}", f"{median(gaps):.4%}", f"{max(gaps):.4%}"
        rows.append([size, f"{proved} of {len(results)}", *cells])
        if proved < len(results):
            break
        largest = size
    peer = dueline.solve(potts_van_wassenhove(40), min(limit, 10), algorithm="cp-sat", workers=8)
    return (
        f"Potts-Van Wassenhove instances with TF 0.6 and RDD 0.2; one worker, {limit} s and {MEGABYTES} MB "
        f"each. The largest size proved is {largest} jobs. On 40 jobs, CP-SAT with 8 workers ends "
        f"{peer.status} after {peer.seconds:.0f} s, with {peer.objective} over a bound of {peer.bound}.\n\n"
    ) + table(["jobs", "proved", "median", "slowest", "its nodes", "median gap", "largest gap"], rows)
