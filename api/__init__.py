"""Dueline: a constraint-programming scheduling engine."""

from importlib import import_module
from typing import TYPE_CHECKING

from dueline.catalog import algorithms
from dueline.charts import gantt, notebook_html
from dueline.instances.checker import check
from dueline.instances.columns import single_machine
from dueline.instances.entities import Consumable, Job, Machine, Resource, Task
from dueline.instances.errors import (
    DuelineError,
    InputError,
    InternalError,
    ModelError,
    RuleError,
    UnsupportedError,
)
from dueline.instances.linear.expressions import Boolean, Expression, Variable
from dueline.instances.model import Model
from dueline.instances.objectives import Objective
from dueline.instances.result import Conflict, Progress, Result, Status
from dueline.instances.schedule import Schedule, Slot
from dueline.instances.stated_modes import any_of, mode
from dueline.solving import solve

Result.html_view = notebook_html

__all__ = [
    "Boolean",
    "Conflict",
    "Consumable",
    "DuelineError",
    "Expression",
    "Front",
    "InputError",
    "InternalError",
    "Job",
    "Machine",
    "Model",
    "ModelError",
    "Objective",
    "Point",
    "Progress",
    "Propagator",
    "Resource",
    "Result",
    "RuleError",
    "Schedule",
    "Slot",
    "Status",
    "Store",
    "Task",
    "UnsupportedError",
    "Variable",
    "algorithms",
    "any_of",
    "check",
    "cross_validate",
    "from_pyjobshop",
    "from_table",
    "gantt",
    "generators",
    "mode",
    "narrow_windows",
    "pareto",
    "read",
    "read_all",
    "read_schedule",
    "single_machine",
    "solve",
    "solve_pyjobshop",
    "to_pyjobshop",
    "write",
]

# What a plain solve does not need is loaded on first use: each name, and the module that has it or is it.
_LAZY = {
    "Front": "dueline.fronts",
    "Point": "dueline.fronts",
    "Propagator": "dueline.propagators.user.propagator",
    "Store": "dueline.propagators.user.rule_store",
    "cross_validate": "dueline.validation",
    "from_pyjobshop": "dueline.pyjobshop_bridge",
    "generators": "dueline.generators",
    "narrow_windows": "dueline.propagators.arrays",
    "pareto": "dueline.fronts",
    "solve_pyjobshop": "dueline.pyjobshop_bridge",
    "to_pyjobshop": "dueline.pyjobshop_bridge",
    **dict.fromkeys(
        ("from_table", "read", "read_all", "read_schedule", "write"), "dueline.instances.formats"
    ),
}

if TYPE_CHECKING:
    from dueline import generators
    from dueline.fronts import Front, Point, pareto
    from dueline.instances.formats import from_table, read, read_all, read_schedule, write
    from dueline.propagators.arrays import narrow_windows
    from dueline.propagators.user.propagator import Propagator
    from dueline.propagators.user.rule_store import Store
    from dueline.pyjobshop_bridge import from_pyjobshop, solve_pyjobshop, to_pyjobshop
    from dueline.validation import cross_validate
else:

    def __getattr__(name):
        if name not in _LAZY:
            raise AttributeError(f"module 'dueline' has no attribute {name!r}")
        module = import_module(_LAZY[name])
        return module if module.__name__ == f"dueline.{name}" else getattr(module, name)

    def __dir__():
        return sorted({*globals(), *_LAZY})
