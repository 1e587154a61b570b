"""Total tardiness on one machine, after Lazarev, Scheduling Theory: Methods and Algorithms (2019).

These are its plain functions. Its scheduling algorithms are asked for by name in `dueline.solve`.
"""

from dueline.classic.tardiness.approximations import estimate_tardiness
from dueline.classic.tardiness.bounds import common_due_estimate, planted_due_date, tardiness_bounds
from dueline.classic.tardiness.dominance import Dominance, emmons_rules
from dueline.classic.tardiness.equal_durations import supplied_schedule
from dueline.classic.tardiness.metric import NearestTimes, nearest_times, tardiness_distance
from dueline.classic.tardiness.opposed import canonical_optimum

__all__ = [
    "Dominance",
    "NearestTimes",
    "canonical_optimum",
    "common_due_estimate",
    "emmons_rules",
    "estimate_tardiness",
    "nearest_times",
    "planted_due_date",
    "supplied_schedule",
    "tardiness_bounds",
    "tardiness_distance",
]
