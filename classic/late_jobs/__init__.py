"""The weighted number of late jobs on one machine, after Lazarev (2019), chapter 4 and sections 9.3 to 9.5.

These are its plain functions. Its scheduling algorithms are asked for by name in `dueline.solve`.
"""

from dueline.classic.late_jobs.edge_cuts import edge_finding_cut
from dueline.classic.late_jobs.energy import Cut, energy_rows
from dueline.classic.late_jobs.jobs import clashing_jobs

__all__ = ["Cut", "clashing_jobs", "edge_finding_cut", "energy_rows"]
