"""Unit tasks with precedences on identical machines.

After Simanchev and Urazova, The polytope of schedules for identical jobs on parallel machines. Slots count
from 1: slot k is the k-th unit of time after the common release.
"""

from dueline.classic.unit_jobs.cheapest import cheapest_slots
from dueline.classic.unit_jobs.paths import PathCut, path_cut_value, violated_path_cuts
from dueline.classic.unit_jobs.windows import level_schedule, slot_windows

__all__ = [
    "PathCut",
    "cheapest_slots",
    "level_schedule",
    "path_cut_value",
    "slot_windows",
    "violated_path_cuts",
]
