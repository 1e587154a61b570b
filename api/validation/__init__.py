"""Checks of Dueline against CP-SAT and against itself."""

from dueline.validation.campaigns import Disagreement, Summary, campaign
from dueline.validation.comparison import cross_validate
from dueline.validation.invariance import check_invariance
from dueline.validation.shrinking import shrink
from dueline.validation.verdicts import Comparison, Verdict

__all__ = [
    "Comparison",
    "Disagreement",
    "Summary",
    "Verdict",
    "campaign",
    "check_invariance",
    "cross_validate",
    "shrink",
]
