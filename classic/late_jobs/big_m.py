"""The textbook integer model of late jobs. Its relaxation is weak; it serves as a second opinion."""

from itertools import combinations

from dueline.classic.late_jobs.jobs import WeightedJobs
from dueline.reference.linear import LinearProgram
from dueline.search.run import Run


def suggest(run: Run, jobs: WeightedJobs) -> None:
    """A start and an on-time flag for each job, and an order flag for each pair. Lazarev (2019), 4.3."""
    program, p, big = LinearProgram(run.limits), jobs.durations, jobs.dues[-1]
    on_time = [program.add_variable(0, 1, cost=-weight, integer=True) for weight in jobs.weights]
    starts = [program.add_variable(*window) for window in zip(jobs.releases, jobs.dues, strict=True)]
    for job, due in enumerate(jobs.dues):
        program.add_row({starts[job]: 1, on_time[job]: p[job]}, high=due)
    for pair in combinations(range(jobs.size), 2):
        run.limits.check()
        orders = {program.add_variable(0, 1, integer=True): each for each in (pair, pair[::-1])}
        for flag, (first, second) in orders.items():
            program.add_row(
                {starts[first]: 1, on_time[first]: p[first], starts[second]: -1, flag: big}, high=big
            )
            program.add_row(dict.fromkeys(orders, 1) | {on_time[first]: -1}, high=0)
        program.add_row(dict.fromkeys(orders, -1) | {on_time[job]: 1 for job in pair}, high=1)
    if best := program.guess_integers(seed=run.options.seed):
        selected = [job for job in range(jobs.size) if best[on_time[job]] > 0.5]
        jobs.offer(run, sorted(selected, key=lambda job: best[starts[job]] + p[job] / 2))
