"""Late jobs when all are released together, so that those on time run in due-date order."""

from heapq import heappop, heappush

from dueline.classic.graphical.nesting import Cost, best_nesting, first_or_last, table_refusal
from dueline.classic.graphical.subsets import best_subset
from dueline.classic.late_jobs.jobs import WeightedJobs, common_release_refusal
from dueline.classic.pace import Pace
from dueline.instances.model import Model
from dueline.search.run import Run


def moore_refusal(model: Model) -> str | None:
    if reason := common_release_refusal(model):
        return reason
    weights = {w for w, due in zip(model.weights, model.dues, strict=True) if w and due is not None}
    return "the model has different weights" if len(weights) > 1 else None


def solve_moore(run: Run) -> None:
    """Take the jobs by due date, and whenever one is late drop the longest. O(n log n). Moore (1968)."""
    jobs = WeightedJobs.of(run.model, run.limits)
    kept: list[tuple[int, int]] = []
    time = 0
    for job in Pace(run.limits).over(range(jobs.size)):
        heappush(kept, (-jobs.durations[job], job))
        time += jobs.durations[job]
        if time > jobs.dues[job]:
            time += heappop(kept)[0]
    jobs.offer(run, sorted(job for _, job in kept))
    run.prove_optimal()


def solve_steps(run: Run) -> None:
    """A knapsack whose capacity, up to each job, is its due date. Lawler and Moore (1969)."""
    jobs = WeightedJobs.of(run.model, run.limits)
    jobs.start(run)
    jobs.offer(run, best_subset(jobs.durations, jobs.weights, jobs.dues, Pace(run.limits)).items)
    run.prove_optimal()


def tabular_refusal(model: Model) -> str | None:
    return common_release_refusal(model) or table_refusal(model.durations)


def solve_table(run: Run) -> None:
    """From the latest due date back, each job goes first, or last and late. O(nP)."""
    jobs = WeightedJobs.of(run.model, run.limits)
    jobs.start(run)
    costs: list[Cost] = [[(d, 0, 0), (d + 1, 0, w)] for d, w in zip(jobs.dues, jobs.weights, strict=True)]
    layers = first_or_last(reversed(range(jobs.size)))
    jobs.offer(run, best_nesting(jobs.durations, costs, layers, Pace(run.limits), True).order)
    run.prove_optimal()
