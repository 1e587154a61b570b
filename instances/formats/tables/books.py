"""Which sheet of a workbook holds what."""

from dueline.instances.formats.faults import fault, listed, located
from dueline.instances.formats.options import ReadOptions, check_options, stated_objectives
from dueline.instances.formats.source import Context, settings_in
from dueline.instances.formats.tables.headers import ORDERS, PLANT, Vocabulary, parse_header
from dueline.instances.formats.tables.orders import model_of
from dueline.instances.formats.tables.sheets import Sheet
from dueline.instances.formats.tables.table import HEADER_REACH, Table, choices_for, find_header
from dueline.instances.formats.weights import notes_on_weights
from dueline.instances.model import Model
from dueline.instances.phrases import quoted

_KINDS = {kind: kind for kind in PLANT} | {
    "setup": "setups",
    "setuptimes": "setups",
    "changeovers": "setups",
    "downtime": "breaks",
    "maintenance": "breaks",
    "materials": "deliveries",
    "consumables": "deliveries",
    "links": "precedences",
}
_MAIN_NAMES = ("tasks", "orders", "operations", "schedule")


def read_book(context: Context, sheets: list[Sheet]) -> Model:
    """The model in a sheet of tasks and the further sheets that describe the plant."""
    sheets = [sheet for sheet in sheets if sheet.rows] or sheets
    main = main_sheet(context, sheets, ORDERS)
    settings = settings_in("\n".join(",".join(row) for row in main.rows[:HEADER_REACH]))
    stated = ReadOptions(
        start=context.options.get("start") or settings.get("start"),
        timezone=context.options.get("timezone") or settings.get("timezone"),
        totals=context.options.get("totals") or settings.get("totals"),
        objective=context.options.get("objective") or settings.get("objective"),
    )
    check_options(stated)
    context.options = context.options | stated
    orders = Table.under_header(context, main, ORDERS)
    model = model_of(context, orders, _plant(context, [sheet for sheet in sheets if sheet is not main]))
    if not model.size:
        context.notes.append("there are no tasks below the header")
    if objectives := stated_objectives(stated):
        with located(main.place):
            model.minimize(*objectives)
    context.notes += notes_on_weights(model)
    return model


def main_sheet(context: Context, sheets: list[Sheet], vocabulary: Vocabulary) -> Sheet:
    if not sheets:
        raise fault(context.name, "has no sheets")
    wanted, names = context.options.get("sheet"), listed(sheet.name for sheet in sheets)
    if wanted is not None and sheets[0].name:
        by_name = {str(position): sheet for position, sheet in enumerate(sheets, 1)}
        by_name |= {sheet.name.casefold(): sheet for sheet in sheets}
        if str(wanted).casefold() not in by_name:
            raise fault(context.name, f"--sheet {quoted(wanted)} is empty or not there; choose from {names}")
        return by_name[str(wanted).casefold()]
    choices = choices_for(context, vocabulary)
    others = [sheet for sheet in sheets if _key(sheet) not in _KINDS] or sheets
    fitting = [sheet for sheet in others if len(others) == 1 or find_header(sheet.rows, vocabulary, choices)]
    if hidden := [sheet.name for sheet in fitting if sheet.hidden]:
        fitting = [sheet for sheet in fitting if not sheet.hidden]
        if not fitting:
            cause = f"no visible sheet lists tasks; to read the hidden {listed(hidden)}, name it with --sheet"
            raise fault(context.name, cause)
    fitting = [sheet for sheet in fitting if _key(sheet) in _MAIN_NAMES] or fitting
    if len(fitting) > 1:
        names = listed(sheet.name for sheet in fitting)
        raise fault(context.name, f"the sheets {names} all list tasks; choose one with --sheet")
    return fitting[0] if fitting else max(others, key=lambda sheet: (not sheet.hidden, len(sheet.rows)))


def _key(sheet: Sheet) -> str:
    return parse_header(sheet.name).key


def _plant(context: Context, sheets: list[Sheet]) -> dict[str, Table]:
    """A hidden sheet still describes the plant, unless a visible one of its kind has taken its place."""
    shown = {_KINDS.get(_key(sheet)) for sheet in sheets if not sheet.hidden}
    plant: dict[str, Table] = {}
    ignored, hidden = [], []
    for sheet in sheets:
        kind = _KINDS.get(_key(sheet))
        if sheet.hidden and (kind is None or kind in shown):
            hidden.append(sheet.name)
        elif kind is None:
            ignored.append(sheet.name)
        elif kind in plant:
            raise fault(sheet.place, f"another sheet already holds the {kind}; join the two")
        else:
            plant[kind] = Table.under_header(context, sheet, PLANT[kind])
            if sheet.hidden:
                context.notes.append(
                    f"sheet {quoted(sheet.name)} is hidden, but counts; rename it if it should not"
                )
    if hidden:
        context.notes.append(f"ignored hidden sheets: {listed(hidden)}")
    if ignored:
        context.notes.append(f"ignored sheets: {listed(ignored)}; those read are named {', '.join(PLANT)}")
    return plant
