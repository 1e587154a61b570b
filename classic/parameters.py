"""Checked reading of an algorithm's parameters."""

from dueline.instances.errors import ModelError
from dueline.search.run import Run

_LARGEST = 1 << 56


def parameter(run: Run, name: str, low: float, high: float = _LARGEST) -> float:
    value = run.options.parameters[name]
    if not isinstance(value, int | float) or not low <= value <= high:
        limits = f"of at least {low}" if high == _LARGEST else f"from {low} to {high}"
        raise ModelError(f"the parameter {name} must be a finite number {limits}, not {value!r}")
    return value


def whole_parameter(run: Run, name: str, low: int) -> int:
    value = parameter(run, name, low)
    if value != int(value):
        raise ModelError(f"the parameter {name} must be a whole number, not {value!r}")
    return int(value)
