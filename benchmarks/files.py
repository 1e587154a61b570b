"""What files cost, through the command line: a million jobs in and out, and starting up on a small file."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.harness import table
from dueline.instances.generators import lateness_l

SMALL_FILE = Path(__file__).parent.parent / "examples" / "orders.csv"
COMMAND = (sys.executable, "-c", "from dueline.cli import main; main()", "solve")


def timed_solve(folder: str, *arguments: object) -> float:
    """The wall-clock seconds of one `dueline solve`, which must prove its optimum."""
    # An installed package has its bytecode, which a checkout may be forbidden to write.
    settings = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": folder}
    start = time.perf_counter()
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)], env=settings, capture_output=True, text=True, check=True
    )
    seconds = time.perf_counter() - start
    if "optimal" not in done.stdout:
        raise RuntimeError(f"no optimum was proved: {done.stdout[:200]}")
    return seconds


def write_orders(path: Path, size: int) -> None:
    model = lateness_l(size)
    rows = zip(model.names, model.durations, model.releases, model.dues, strict=True)
    path.write_text("task,duration,release,due\n" + "".join(f"J{n},{p},{r},{d}\n" for n, p, r, d in rows))


def tasks_in(path: Path) -> int:
    text = path.read_text()
    return len(json.loads(text)["schedule"]) if path.suffix == ".json" else text.count("\n") - 1


def report(quick: bool) -> str:
    size, repeats = (10_000, 3) if quick else (1_000_000, 11)
    with tempfile.TemporaryDirectory() as folder:
        start_up = statistics.median(timed_solve(folder, SMALL_FILE) for _ in range(repeats))
        rows = [[f"examples/orders.csv to the terminal (median of {repeats})", f"{start_up:.2f}"]]
        orders = Path(folder, "orders.csv")
        write_orders(orders, size)
        for suffix in ("csv", "json"):
            plan = Path(folder, f"plan.{suffix}")
            rows.append(
                [
                    f"CSV of {size:,} jobs to {suffix.upper()}",
                    f"{timed_solve(folder, orders, '--output', plan):.2f}",
                ]
            )
            if tasks_in(plan) != size:
                raise RuntimeError(f"{plan.name} does not hold every task")
    method = (
        "Wall-clock time of `dueline solve` in a new process, from starting Python to the proved and checked "
        "schedule being written, with bytecode cached. The large file is of the one-machine family `l`."
    )
    return f"{method}\n\n{table(['run', 'seconds'], rows)}"
