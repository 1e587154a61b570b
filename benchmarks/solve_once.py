"""Solves one model and prints the outcome as JSON. It uses public names only, so any release can run it.

Usage: solve_once.py FILE SECONDS WORKERS, where FILE may be the number of jobs on one machine.
"""

import json
import sys
import time

import dueline


def main(source: str, limit: float, workers: int) -> None:
    if source.isdigit():
        dueline.solve(dueline.generators.lateness_l(5))  # so that imports are not timed
        drawn = dueline.generators.lateness_l(int(source))
        started = time.perf_counter()
        model = dueline.single_machine(release=drawn.releases, duration=drawn.durations, due=drawn.dues)
    else:
        dueline.solve(dueline.generators.job_shop(6), workers=workers)
        model = dueline.read(source)
        started = time.perf_counter()
    result = dueline.solve(model, limit, workers=workers)
    seconds = time.perf_counter() - started
    print(json.dumps([seconds, result.status == "optimal", result.objective, result.bound]))


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]), int(sys.argv[3]))
