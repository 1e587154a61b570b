"""From PyJobShop's problem to a model, and its objective."""

from typing import Any

from dueline.instances.model import Model
from dueline.instances.objectives import Objective
from dueline.pyjobshop_bridge import relations, tasks
from dueline.pyjobshop_bridge.sequences import MachineOrders
from dueline.pyjobshop_bridge.transcript import Transcript


def from_pyjobshop(data: Any) -> Model:
    """A model of PyJobShop's `ProblemData` or `Model`, with the optimal value that its solver reports.

    Tasks keep their order, and their names where these are unique. `to_pyjobshop` is the way back.
    """
    work = Transcript(data)
    orders, terms = MachineOrders(work), _terms(work.data)
    calendars = tasks.add_resources(work, orders.spelt_out)
    # PyJobShop weighs jobs only. The terms that would count a task by itself must find no weight on it.
    counts_tasks = not terms.keys().isdisjoint(
        (Objective.COMPLETION, Objective.FLOW_TIME, Objective.SKIPPED_TASKS)
    )
    tasks.add_tasks(work, calendars, task_weight=0 if counts_tasks else 1)
    tasks.add_job_ends(work)
    relations.add_timings(work)
    relations.add_assignments(work)
    relations.add_mode_dependencies(work)
    relations.add_selections(work)
    orders.add_constraints()
    if work.setup_costs and Objective.SETUP_TIME in terms:
        terms[sum(work.setup_costs)] = terms[Objective.SETUP_TIME]
    work.model.minimize(terms)
    return work.model


def _terms(data: Any) -> dict[Any, int]:
    """With no weights, any schedule is best, and is worth 0: so are skipped tasks that weigh nothing."""
    weights = data.objective
    terms = {
        Objective.MAKESPAN: weights.weight_makespan,
        Objective.SETUP_TIME: weights.weight_total_setup_time,
    }
    if data.jobs:
        has_releases = any(job.release_date for job in data.jobs)
        terms |= {
            Objective.LATE_TASKS: weights.weight_tardy_jobs,
            Objective.FLOW_TIME if has_releases else Objective.COMPLETION: weights.weight_total_flow_time,
            Objective.TARDINESS: weights.weight_total_tardiness,
            Objective.EARLINESS: weights.weight_total_earliness,
            Objective.MAX_TARDINESS: weights.weight_max_tardiness,
        }
    return {term: weight for term, weight in terms.items() if weight} or {Objective.SKIPPED_TASKS: 1}
