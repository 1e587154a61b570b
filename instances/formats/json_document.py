"""Strict parsing of JSON, and the parts that instances and results share."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from datetime import datetime
from fractions import Fraction
from itertools import accumulate
from typing import Any

from dueline.instances.errors import ModelError
from dueline.instances.formats import limits
from dueline.instances.formats.faults import fault
from dueline.instances.formats.source import Source
from dueline.instances.json_values import Record, fields, typed
from dueline.instances.phrases import quoted
from dueline.instances.time_scale import SECONDS_IN, TimeScale

VERSION = 1
INSTANCE = "dueline-instance"
RESULT = "dueline-result"

_SPACE = re.compile(r"\s*")
_NOT_STRUCTURE = bytes(set(range(256)).difference(b'[]{}"'))
_DEPTH_STEP = dict(zip(b"[{]}", (1, 1, -1, -1), strict=True))


def documents(source: Source) -> list[Any]:
    """The values in a file: one, an array of them, or one on each line."""
    text = source.text
    if _depth(text) > limits.MAX_JSON_DEPTH:
        raise fault(source.name, f"is nested deeper than the limit of {limits.MAX_JSON_DEPTH} levels")
    decoder = json.JSONDecoder(object_pairs_hook=_without_repeats, parse_float=_whole_or_float)
    values, at = [], 0
    try:
        while (at := at + len(_SPACE.match(text, at)[0])) < len(text):  # type: ignore[index]
            value, at = decoder.raw_decode(text, at)
            values.append(value)
    except json.JSONDecodeError as error:
        cause = f"not valid JSON at column {error.colno}: {error.msg}; it allows no comments or spare commas"
        raise fault(source.line(error.lineno), cause) from None
    except ValueError as error:
        raise fault(source.name, str(error)) from None
    return values[0] if len(values) == 1 and isinstance(values[0], list) else values


def _depth(text: str) -> int:
    marks = text.encode(errors="replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    outside_strings = marks.translate(None, _NOT_STRUCTURE).replace(b'""', b"").split(b'"')[::2]
    return max(accumulate(map(_DEPTH_STEP.__getitem__, b"".join(outside_strings))), default=0)


def _without_repeats(pairs: list[tuple[str, Any]]) -> Record:
    record = dict(pairs)
    if len(record) < len(pairs):
        repeated = next(key for (key, _), kept in zip(pairs, [*record, None], strict=False) if key != kept)
        raise ValueError(f"the key {quoted(repeated)} appears twice in one object; remove one")
    return record


def _whole_or_float(text: str) -> int | float:
    number = float(text)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def check_version(document: Any, kind: str, newest: int = VERSION) -> None:
    stated = document.get("format") if isinstance(document, dict) else None
    if stated != kind:
        found = "has none" if stated is None else f"has {quoted(stated)}"
        raise ModelError(f'expected an object with "format": "{kind}", but this {found}')
    version = document.get("version")
    if type(version) is int and version > newest:
        raise ModelError(f"this is format version {version}, newer than {newest}; upgrade Dueline to read it")
    if type(version) is not int or version < 1:
        raise ModelError(f'expected "version": 1, not {quoted(version)}')


def encode(document: Record) -> str:
    """JSON with each task, precedence and so on on a line of its own."""
    compact = json.JSONEncoder().encode

    def entries() -> Iterator[str]:
        for key, value in document.items():
            if isinstance(value, list) and value and isinstance(value[0], dict | list):
                items = ",\n    ".join(map(compact, value))
                yield f'  "{key}": [\n    {items}\n  ]'
            else:
                yield f'  "{key}": {compact(value)}'

    return "{\n" + ",\n".join(entries()) + "\n}\n"


def scale_record(scale: TimeScale) -> Record:
    record = {
        "tick": str(scale.tick),
        "unit": scale.unit,
        "origin": scale.origin and scale.origin.isoformat(),
        "timezone": scale.origin and getattr(scale.origin.tzinfo, "key", None),
        "clock": scale.clock,
        "weight_tick": scale.weight_tick != 1 and str(scale.weight_tick),
    }
    return {key: value for key, value in record.items() if value}


def scale_from(value: Any) -> TimeScale:
    record = fields(value, (), ("tick", "unit", "origin", "timezone", "clock", "weight_tick"))
    unit, origin = record.get("unit"), None
    if (unit is not None or "origin" in record) and unit not in tuple(SECONDS_IN):
        raise ModelError(f"the unit must be one of {', '.join(SECONDS_IN)}, not {quoted(unit)}")
    if "origin" in record:
        origin = _origin(record)
    clock = typed(record.get("clock", False), bool, "clock")
    return TimeScale(_ratio(record, "tick"), unit, origin, clock, _ratio(record, "weight_tick"))


def _origin(record: Record) -> datetime:
    from dueline.instances.formats.tables.dates import in_zone, zone_named

    text = typed(record["origin"], str, "the origin")
    zone = zone_named(typed(record["timezone"], str, "the timezone")) if "timezone" in record else None
    try:
        return in_zone(datetime.fromisoformat(text), zone)
    except ValueError:
        raise ModelError(f"the origin must be a date such as 2026-03-02T08:00, not {quoted(text)}") from None


def _ratio(record: Record, key: str) -> Fraction:
    text = str(record.get(key, 1))
    if not re.fullmatch(r"[1-9][0-9]{0,17}(/[1-9][0-9]{0,17})?", text):
        raise ModelError(f'{key} must be a positive ratio such as "1/60", not {quoted(record[key])}')
    return Fraction(text)
