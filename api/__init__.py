"""Dueline: a constraint-programming scheduling engine."""

from typing import TYPE_CHECKING

from dueline.catalog import algorithms
from dueline.charts import gantt, notebook_html
from dueline.instances.checker import check
from dueline.instances.columns import single_machine
from dueline.instances.entities import Consumable, Job, Machine, Objective, Resource, Task
from dueline.instances.errors import (
    DuelineError,
    InputError,
    InternalError,
    ModelError,
    RuleError,
    UnsupportedError,
)
from dueline.instances.formats import read, read_all, write
from dueline.instances.model import Model
from dueline.instances.result import Conflict, Progress, Result, Status
from dueline.instances.schedule import Schedule, Slot
from dueline.solving import solve

Result.html_view = notebook_html

__all__ = [
    "Conflict",
    "Consumable",
    "DuelineError",
    "InputError",
    "InternalError",
    "Job",
    "Machine",
    "Model",
    "ModelError",
    "Objective",
    "Progress",
    "Resource",
    "Result",
    "RuleError",
    "Schedule",
    "Slot",
    "Status",
    "Task",
    "UnsupportedError",
    "algorithms",
    "check",
    "cross_validate",
    "gantt",
    "read",
    "read_all",
    "single_machine",
    "solve",
    "write",
]

if TYPE_CHECKING:
    from dueline.validation import cross_validate
else:

    def __getattr__(name):
        """Cross-validation loads much that a plain solve does not need, so it waits until it is used."""
        if name != "cross_validate":
            raise AttributeError(f"module 'dueline' has no attribute {name!r}")
        from dueline.validation import cross_validate

        return cross_validate

    def __dir__():
        return [*globals(), "cross_validate"]
