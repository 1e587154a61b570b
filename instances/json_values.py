"""The objects of a JSON file: checked as they are read, and without the keys that say nothing."""

from collections.abc import Collection
from typing import Any

from dueline.instances.errors import ModelError
from dueline.instances.phrases import quoted, suggestion

Record = dict[str, Any]


def fields(value: Any, required: Collection[str], optional: Collection[str] = ()) -> Record:
    """An object that has all the required keys and no unknown one. A null is as good as no key."""
    if not isinstance(value, dict):
        raise ModelError(f"expected an object, not {quoted(value)}")
    for key in value:
        if key not in optional and key not in required:
            known = [*required, *optional]
            raise ModelError(f"unknown key {quoted(key)}{suggestion(key, known)}; known: {', '.join(known)}")
    for key in required:
        if value.get(key) is None:
            raise ModelError(f"the key {key!r} is missing")
    return {key: item for key, item in value.items() if item is not None}


def typed(value: Any, kind: type, what: str) -> Any:
    if not isinstance(value, kind):
        word = {list: "an array", str: "a string", bool: "true or false", dict: "an object"}[kind]
        raise ModelError(f"{what} must be {word}, not {quoted(value)}")
    return value


def given(**values: Any) -> Record:
    return {key: value for key, value in values.items() if value is not None}
