"""Timetables of five slots in which each machine does its three unit operations without a gap.

After Magomedov, Continuous schedule for three-element instructions (2010).
"""

from dueline.classic.no_idle.timetable import Timetable, five_slot_timetable

__all__ = ["Timetable", "five_slot_timetable"]
