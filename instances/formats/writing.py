"""From models and results to files. Each format's code is imported only when it is used."""

import os
from pathlib import Path

from dueline.instances.errors import InputError
from dueline.instances.formats.bulk import collector_paused
from dueline.instances.formats.faults import fault, listed
from dueline.instances.formats.json_document import encode
from dueline.instances.formats.json_result import result_record, schedule_record
from dueline.instances.formats.options import FORMATS
from dueline.instances.formats.output import atomic_write
from dueline.instances.model import Model
from dueline.instances.phrases import quoted
from dueline.instances.result import Result
from dueline.instances.schedule import Schedule

RESULT_FORMATS = ("csv", "tsv", "xlsx", "json")
MODEL_FORMATS = (
    *RESULT_FORMATS,
    *(name for name in FORMATS if name not in (*RESULT_FORMATS, "jobshop-setup")),
)
_SUFFIXES = {"fjs": "fjsp", "rcp": "patterson", "sm": "psplib", "mm": "psplib", "sch": "rcpsp-max"}


def write(
    content: Model | Result | Schedule,
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    drop_rules: bool = False,
) -> None:
    """Save a model, a result or a schedule, in the format named or that of the path's suffix.

    The file is replaced in one step. If the format cannot hold all of a model, `InputError` says what
    would be lost, and nothing is written. No file holds custom propagators: `drop_rules` lets them go.
    """
    format = output_format(path, format, result=not isinstance(content, Model))
    try:
        data = _encode(content, format, drop_rules)
    except InputError as error:
        raise fault(os.fspath(path), str(error)) from None
    atomic_write(path, data)


def dumps(content: Model | Result | Schedule, format: str = "json", *, drop_rules: bool = False) -> str:
    """What `write` would save, as text."""
    if format == "xlsx":
        raise InputError("a workbook is not text; write it to a file")
    format = output_format("output", format, result=not isinstance(content, Model))
    return _encode(content, format, drop_rules).decode("utf-8-sig")


def output_format(path: str | os.PathLike[str], format: str | None = None, *, result: bool = False) -> str:
    """The format in which `write` would save a model, or a `result`, to this path."""
    known = RESULT_FORMATS if result else MODEL_FORMATS
    suffix = Path(path).suffix.lower().removeprefix(".")
    chosen = format or ("json" if os.fspath(path) == "-" else _SUFFIXES.get(suffix, suffix))
    if chosen in known:
        return chosen
    if format is None:
        raise fault(os.fspath(path), "the name does not tell the format; end it in .csv, .xlsx or .json")
    raise fault(os.fspath(path), f"cannot be written as {quoted(format)}; choose from {', '.join(known)}")


def _encode(content: Model | Result | Schedule, format: str, drop_rules: bool) -> bytes:
    with collector_paused():
        if isinstance(content, Model):
            return _encode_model(content, format, drop_rules)
        if isinstance(content, Result | Schedule):
            return _encode_result(content, format)
    raise TypeError(f"expected a Model, a Result or a Schedule, not {quoted(content)}")


def _encode_model(model: Model, format: str, drop_rules: bool) -> bytes:
    if model.propagators and not drop_rules:
        rules = listed(rule.name for rule in model.propagators)
        raise InputError(f"no file can hold the custom rules {rules}; pass drop_rules=True to leave them out")
    if format == "json":
        from dueline.instances.formats.json_instance import instance_record

        return encode(instance_record(model)).encode()
    from dueline.instances.formats.conversion import faithful_copy

    return faithful_copy(model, format)


def _encode_result(content: Result | Schedule, format: str) -> bytes:
    if format == "json":
        record = result_record(content) if isinstance(content, Result) else schedule_record(content)
        return encode(record).encode()
    from dueline.instances.formats.tables.export import encode_sheets
    from dueline.instances.formats.tables.export_result import result_sheets

    return encode_sheets(result_sheets(content, format), format)
