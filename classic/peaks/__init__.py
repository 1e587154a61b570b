"""The makespan against the peak use of each resource. `dueline.pareto` finds the front."""

from dueline.classic.peaks.loads import peaks_of
from dueline.classic.peaks.overlap_graphs import interval_graphs

__all__ = ["interval_graphs", "peaks_of"]
