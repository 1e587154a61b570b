"""The theory of the maximum lateness, after Lazarev, Scheduling Theory: Methods and Algorithms (2019).

These are its plain functions. Its scheduling algorithms are asked for by name in `dueline.solve`.
"""

from dueline.classic.lateness.classes import (
    outside_hoogeveen_class,
    outside_reversed_class,
    outside_slack_class,
)
from dueline.classic.lateness.inverse import maximize_min_lateness
from dueline.classic.lateness.last_job import MaxCost, last_job_bound, minimize_max_cost
from dueline.classic.lateness.linear_projections import (
    Inequality,
    project_linear,
    reduce_to_uniform,
    reversed_class_rows,
    slack_class_rows,
)
from dueline.classic.lateness.plans import distance, reuse_plan
from dueline.classic.lateness.projections import (
    Projection,
    project_hoogeveen,
    project_reversed,
    project_slack,
)
from dueline.classic.lateness.reductions import (
    reduce_due_dates,
    reduce_durations,
    reduce_releases,
    reduce_to_identical,
    reduce_to_unit,
)
from dueline.classic.lateness.special import least_makespan

__all__ = [
    "Inequality",
    "MaxCost",
    "Projection",
    "distance",
    "last_job_bound",
    "least_makespan",
    "maximize_min_lateness",
    "minimize_max_cost",
    "outside_hoogeveen_class",
    "outside_reversed_class",
    "outside_slack_class",
    "project_hoogeveen",
    "project_linear",
    "project_reversed",
    "project_slack",
    "reduce_due_dates",
    "reduce_durations",
    "reduce_releases",
    "reduce_to_identical",
    "reduce_to_uniform",
    "reduce_to_unit",
    "reuse_plan",
    "reversed_class_rows",
    "slack_class_rows",
]
