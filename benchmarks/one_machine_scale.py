"""One machine with up to a million jobs: time against a plain sort, and memory."""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import dueline
from benchmarks.harness import table
from benchmarks.one_machine_families import FAMILIES


def measure(family: str, size: int) -> tuple[str, float, float, float]:
    """The status, the seconds to solve and to sort, and the peak megabytes of the process."""
    dueline.solve(FAMILIES[family](5))
    model = FAMILIES[family](size)
    release, duration, due = model.releases, model.durations, model.dues
    del model
    started = time.perf_counter()
    sorted(release)
    sorted_at = time.perf_counter()
    result = dueline.solve(dueline.single_machine(release=release, duration=duration, due=due))
    seconds = time.perf_counter() - sorted_at
    return result.status, seconds, sorted_at - started, peak_megabytes()


def peak_megabytes() -> float:
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    # On Linux, `getrusage` would include the peak of the parent process.
    status = Path("/proc/self/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 2**10


def report(quick: bool) -> str:
    sizes = (1000, 10_000) if quick else (10_000, 100_000, 1_000_000)
    rows = []
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        for family in FAMILIES:
            previous = None
            for size in sizes:
                status, seconds, sort, peak = pool.submit(measure, family, size).result()
                growth = "" if previous is None else f"{seconds / previous:.1f}"
                figures = [f"{seconds:.3f} s", f"{seconds / sort:.1f}", growth, f"{peak:.0f} MB"]
                rows.append([family, f"{size:,}", status, *figures])
                previous = seconds
    return (
        "From three lists to a proved and checked result, each in a new process. A sort is Python's "
        "`sorted` of the releases; the memory is the peak of the whole process.\n\n"
        + table(["family", "jobs", "status", "time", "in sorts", "growth", "memory"], rows)
    )
