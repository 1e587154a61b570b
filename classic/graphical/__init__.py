"""Dynamic programs that keep only the breakpoints of their value functions.

This is the graphical method of Lazarev, Scheduling Theory: Methods and Algorithms (2019), chapters 7 to 9.
Its work does not grow when the data are scaled. These are its problems that a `Model` cannot state.
"""

from dueline.classic.graphical.nesting import Sequencing
from dueline.classic.graphical.sequencing import maximum_tardiness, minimum_late_work
from dueline.classic.graphical.subsets import Subset, knapsack, partition

__all__ = ["Sequencing", "Subset", "knapsack", "maximum_tardiness", "minimum_late_work", "partition"]
