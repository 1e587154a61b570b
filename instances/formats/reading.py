"""From a file of any format to models. Each format's code is imported only when it is used."""

import re
from typing import Any, Unpack

from dueline.instances.formats import limits
from dueline.instances.formats.bulk import collector_paused
from dueline.instances.formats.faults import fault, listed, located
from dueline.instances.formats.options import FORMATS, ReadOptions, stated_objectives
from dueline.instances.formats.source import Context, Readable, Source, settings_in
from dueline.instances.model import Model
from dueline.instances.phrases import quoted
from dueline.instances.schedule import Schedule

_ZIP_MARK = b"PK\x03\x04"
_OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"
_PSPLIB_SECTIONS = ("- *nonrenewable", "PRECEDENCE RELATIONS", "REQUESTS/DURATIONS")
_NEAR_THE_TOP = 1 << 15


def read(source: Readable, **options: Unpack[ReadOptions]) -> Model:
    """The model in a file, given as a path, an open file, or "-" for standard input.

    The format is detected from the content, and `model.notes` says what was ignored or assumed. A file
    that is faulty or ambiguous raises `InputError`. These options settle what a file leaves open:

    - `format`: one of `dueline.instances.formats.FORMATS`.
    - `instance`: a name, or a position from 1, in a file that holds several.
    - `columns`: what the columns are, by position ("p,r,d") or by header ("Termin=due").
    - `encoding`, `delimiter`, `decimal` ("." or ","), and the `sheet` of a workbook.
    - `date_order` ("dmy" or "mdy"), the `time_unit` of bare numbers, the date at which the plan may
      `start`, and the `timezone` of dates that have no offset.
    - `read_as` ("project" or "one-machine") for a table with no machine column, and whether to "keep" or
      "drop" the rows that look like `totals`.
    - `permutation`: all machines take the jobs in one order.
    - `no_wait`: each operation of a job starts as soon as the one before it ends.
    - `blocking`: a job keeps its machine until its next operation starts.
    - `objective`: a name, or several in order of priority, in place of the file's own.
    """
    file = Source(source, options)
    models = _models(file)
    if len(models) > 1:
        names = listed(model.name for model in models)
        raise fault(file.name, f"holds {len(models)} instances ({names}); choose one with --instance")
    return models[0]


def read_all(source: Readable, **options: Unpack[ReadOptions]) -> list[Model]:
    """Every model in a file, in order. The arguments are those of `read`."""
    return _models(Source(source, options))


def from_table(table: Any, /, *, name: str = "table", **options: Unpack[ReadOptions]) -> Model:
    """The model in a pandas or Polars data frame, a list of dictionaries, or a dictionary of columns.

    Columns and options mean what they do for `read`. A dictionary of data frames, as `read_excel` gives
    for all sheets, stands for a workbook.
    """
    from dueline.instances.formats.tables.books import read_book
    from dueline.instances.formats.tables.frames import frame_sheets

    context = Context(name, options)
    with collector_paused():
        model = read_book(context, frame_sheets(table, name))
    _finish(context, model)
    return model


def read_schedule(
    source: Readable | Any, model: Model, *, ignore_unknown: bool = False, **options: Unpack[ReadOptions]
) -> Schedule:
    """A schedule for `model` from CSV, xlsx, JSON, or a table as `from_table` takes it.

    It needs the columns `task` and `start`, and may have `end`, `machine`, `mode` and `extras`. It is not
    checked. Tasks that it lacks are skipped. A task, machine, mode or variable that the model lacks is an
    error, unless `ignore_unknown` is set, as it would be to replan from yesterday's schedule.
    """
    from dueline.instances.formats.tables.schedule_tables import tables_in_file, tables_in_frame
    from dueline.instances.formats.tables.schedules import schedule_in

    with collector_paused():
        if isinstance(source, list | tuple | dict) or hasattr(source, "columns"):
            context = Context("table", options)
            return schedule_in(context, tables_in_frame(context, source, model), model, ignore_unknown)
        file = Source(source, options)
        _refuse_oversize(file, of_schedule=True)
        return schedule_in(file, tables_in_file(file, format_of(file), model), model, ignore_unknown)


def parse_time(text: str, model: Model, date_order: str | None = None) -> int:
    """The first of the model's ticks that is not before a typed time, such as "90 min", a date or "now"."""
    from dueline.instances.formats.tables.schedules import tick_at

    return tick_at(Context("the time", {"date_order": date_order}), text, model.time_scale)


def format_of(source: Source) -> str | None:
    """The format that the user or the file names; None if it takes a look at the rows to tell."""
    if stated := source.options.get("format"):
        return stated
    if source.data.startswith(_ZIP_MARK):
        return "xlsx"
    if source.data.startswith(_OLD_EXCEL_MARK):
        raise fault(source.name, "is an old .xls workbook, or has a password; save it as .xlsx or CSV")
    if source.suffix == ".json" or re.match(r'\s*(\{\s*["}]|\[\s*[\[{\]])', source.text):
        return "json"
    stated = settings_in(source.text).get("format")
    if stated in FORMATS:
        return stated
    # In a small project, the tabbed caption of the durations is near enough to pass for a table's header.
    top = source.text[:_NEAR_THE_TOP]
    return "psplib" if all(re.search(rf"(?m)^[ \t]*{caption}", top) for caption in _PSPLIB_SECTIONS) else None


def _models(source: Source) -> list[Model]:
    _refuse_oversize(source)
    with collector_paused():
        models = _parse(source)
    for model in models:
        _finish(source, model)
    wanted = source.options.get("instance")
    return models if wanted is None else [_select(source, models, wanted)]


def _finish(context: Context, model: Model) -> None:
    if objectives := stated_objectives(context.options):
        with located("--objective"):
            model.minimize(*objectives)
    if any(map(context.options.get, ("permutation", "no_wait", "blocking"))):
        from dueline.instances.formats.shop_variants import apply_variants

        with located(context.name):
            apply_variants(model, context.options)
    model.notes[:0] = dict.fromkeys(context.notes)


def _refuse_oversize(source: Source, *, of_schedule: bool = False) -> None:
    if source.size <= 2 * limits.MAX_TASKS:  # a row has a digit and a line end
        return
    from dueline.instances.formats.tables.headers import ORDERS, SCHEDULE
    from dueline.instances.formats.tables.oversize import refuse_oversize

    refuse_oversize(source, SCHEDULE if of_schedule else ORDERS, format_of)


def _parse(source: Source) -> list[Model]:
    format = format_of(source)
    if format == "json":
        from dueline.instances.formats.json_instance import read_instances

        return read_instances(source)
    from dueline.instances.formats.tables.books import read_book
    from dueline.instances.formats.tables.delimited import delimiter_of, read_sheet
    from dueline.instances.formats.tables.headers import ORDERS

    if format == "xlsx":
        from dueline.instances.formats.tables.workbook import read_sheets

        return [read_book(source, read_sheets(source))]
    delimiter = delimiter_of(source, ORDERS) if format in (None, "csv") else None
    if format != "csv" and delimiter in (None, " "):  # a header between separators settles it
        from dueline.instances.formats.text.layouts import captioned_layout, is_mostly_numbers, read_text

        layout = format or captioned_layout(source.text)
        if layout or (delimiter is None and is_mostly_numbers(source.text)):
            return read_text(source, layout)
    return [read_book(source, [read_sheet(source, delimiter)])]


def _select(source: Source, models: list[Model], wanted: str | int) -> Model:
    named = [model for model in models if model.name == wanted]
    if len(named) > 1:
        raise fault(source.name, f"several instances are named {quoted(wanted)}; give --instance a position")
    by_position = {str(position): model for position, model in enumerate(models, 1)}
    if named or str(wanted) in by_position:
        return named[0] if named else by_position[str(wanted)]
    raise fault(
        source.name,
        f"has no instance {quoted(wanted)}; give --instance a position from 1 to {len(models)}, "
        f"or one of {listed(model.name for model in models)}",
    )
