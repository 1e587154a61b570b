"""What a model has that version 1 of the JSON format lacks.

JSON holds all of a model, so this is read off its keys, and takes in any feature without naming it here.
"""

from collections.abc import Iterator
from typing import Any

from dueline.instances.constraints import KINDS
from dueline.instances.description import FIELDS_OF_VERSION_1, fits_version_1
from dueline.instances.formats.json_instance import instance_record
from dueline.instances.model import Model

MODES = "modes"
RANGES = "lengths that vary"

_HEAD = ("format", "version", "name", "time_scale", "omitted_rules")
_DATES = "release due deadline weight"
_KEYS_OF_VERSION_1 = {kind.section: "" for kind in KINDS if kind.section in FIELDS_OF_VERSION_1} | {
    "machines": "name no_idle",
    "jobs": f"name {_DATES}",
    "resources": "name capacity",
    "consumables": "name deliveries",
    "tasks": f"name duration machine machines {_DATES} job family demands consumes optional pauses",
    "precedences": "before after lag max_lag link",
    "setups": "machine time before_task before_family after_task after_family",
    "breaks": "machine start end every",
    "pins": "task start machine",
}
_KEYS_OF_A_SIMPLE_MODE = {"name", "duration", "machine", "demands", "consumes"}


def additions(model: Model) -> list[str]:
    """Each completes "this model's ...". Objectives that a name can state are not among them."""
    return [] if fits_version_1(model) else list(dict.fromkeys(_additions(model)))


def _additions(model: Model) -> Iterator[str]:
    nouns = {kind.section: str(kind.noun) for kind in KINDS}
    for section, entries in instance_record(model).items():
        if section == "objectives":
            terms = (term for level in entries if isinstance(level, list) for term in level)
            yield from (f"{term['term']} objective" for term in terms if term.keys() - {"term", "factor"})
        elif section in _KEYS_OF_VERSION_1:
            known = set(_KEYS_OF_VERSION_1[section].split())
            for entry in entries:
                yield from _in_entry(section, entry, known) if isinstance(entry, dict) else ()
        elif section not in _HEAD:
            yield nouns.get(section, section)


def _in_entry(section: str, entry: dict[str, Any], known: set[str]) -> Iterator[str]:
    for key, value in entry.items():
        if key == "modes":
            yield MODES
            for mode in value:
                yield from _in_entry(MODES, mode, _KEYS_OF_A_SIMPLE_MODE)
        elif key not in known:
            yield f"{section} with {key!r}"
        elif key in ("duration", "machines"):
            durations = value.values() if key == "machines" else [value]
            if not all(isinstance(duration, int) for duration in durations):
                yield RANGES
