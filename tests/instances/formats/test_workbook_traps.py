"""Workbooks whose cells hold something else than the user sees."""

import re

import pytest
from file_samples import noted, parse, patched, refusal, sense, workbook

import dueline

NEW, OLD = [["task", "duration"], ["new", 1]], [["task", "duration"], ["old", 9]]


def hiding(*names, state="hidden"):
    def edit(book):
        for name in names:
            book[name].sheet_state = state

    return edit


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_tasks_come_from_a_hidden_sheet_only_by_name(state):
    book = workbook(hiding("Orders", state=state), Plan=NEW, Orders=OLD)
    assert parse(book).names == ["new"]
    assert noted(parse(book), "ignored hidden sheets: 'Orders'")
    assert parse(book, sheet="Orders").names == ["old"]
    assert "--sheet" in refusal(workbook(hiding("Orders", state=state), Cover=[["Week 9"]], Orders=OLD))


def test_a_hidden_sheet_of_the_plant_counts_unless_it_has_been_replaced():
    old, new = [["start", "end"], [0, 5]], [["start", "end"], [0, 2]]
    model = parse(workbook(hiding("breaks"), Plan=NEW, breaks=old))
    assert (model.breaks[0][0].end, noted(model, "'breaks' is hidden")) == (5, True)
    model = parse(workbook(hiding("breaks"), Plan=NEW, breaks=old, downtime=new))
    assert [pause.end for pause in model.breaks[0]] == [2]


def test_hidden_rows_and_columns_are_noted_where_they_are_read():
    def edit(book):
        book["Plan"].column_dimensions["B"].hidden = True
        for sheet in book:
            sheet.row_dimensions[2].hidden = True

    notes = parse(workbook(edit, Plan=NEW, Notes=[["a"], ["b"]])).notes
    assert [note for note in notes if "hidden" in note] == [
        "sheet 'Plan' has hidden or filtered rows, which count like the rest",
        "column 'duration' of sheet 'Plan' is hidden, but counts like the rest",
    ]


def with_saved_values(rows, values, *, stale=True):
    values = iter(values)
    book = patched(
        workbook(S=rows),
        "sheet1",
        lambda xml: re.sub("<v ?/>|<v></v>", lambda _: f"<v>{next(values)}</v>", xml),
    )
    return book if stale else patched(book, "workbook.xml", lambda xml: xml.replace('fullCalcOnLoad="1"', ""))


@pytest.mark.parametrize("role", ["p", "release", "weight", "machine", "task"])
def test_formulas_that_were_never_computed(role):
    rows = [[role, "p" if role != "p" else "due"], ["=2*3", 1], ["=2*4", 1]]
    for book in (workbook(S=rows), with_saved_values(rows, [0, 0])):
        assert f"row 2, column '{role}': '=2*3' is a formula with no saved value" in refusal(book)


def test_formulas_that_were_computed_may_be_0():
    rows = [["p", "release"], ["=2*3", "=1-1"], ["=2*4", "=2-2"]]
    model = parse(with_saved_values(rows, [6, 0, 8, 0], stale=False))
    assert (model.durations, model.releases, model.notes) == ([6, 8], [0, 0], [])
    assert noted(parse(with_saved_values(rows, [0] * 4, stale=False)), "saved as 0")
    assert noted(parse(with_saved_values(rows, [6, 1, 0, 1])), "saved as 0")


def formatted(formats, **sheets):
    def edit(book):
        for place, number_format in formats.items():
            sheet, cell = place.split("!")
            book[sheet][cell].number_format = number_format

    return workbook(edit, **sheets)


@pytest.mark.parametrize(
    ("number_format", "seconds"),
    [
        ('0.0 "h"', 5400),
        (r"0.0\ \h", 5400),
        ('General" Min."', 90),
        ('#,##0.00" days"_);[Red](#,##0.00" days");"-"', 129600),
        ('[=1]0 "hour";0.0 "hours"', 5400),
        ('"sec "0.0', 1.5),
    ],
)
def test_a_unit_in_the_number_format(number_format, seconds):
    model = parse(formatted({"S!A2": number_format, "S!A3": '0.0 "s"'}, S=[["p"], [1.5], [1.5]]))
    assert [ticks * model.time_scale.tick_seconds for ticks in model.durations] == [seconds, 1.5]


def test_formats_give_units_to_times_on_every_sheet_and_to_nothing_else():
    def sheets(hours):
        return {
            "tasks": [["task", "p (min)", "due", "w"], [2, 30, hours, 2]],
            "breaks": [["start", "end (min)"], [hours, 500]],
            "setups": [["from", "to", "time"], [None, 2, hours]],
        }

    cells = ("tasks!A2", "tasks!C2", "tasks!D2", "breaks!A2", "setups!C2")
    model = parse(formatted(dict.fromkeys(cells, '0 "h"'), **sheets(2)))
    assert sense(model) == sense(parse(workbook(**sheets("120 min"))))


def test_a_number_stored_as_text_takes_the_unit_of_its_format():
    assert parse(formatted({"S!A2": '0 "h"', "S!A3": '0 "min"'}, S=[["p"], ["2"], ["45"]])).durations == [
        120,
        45,
    ]


def test_a_format_with_other_words():
    rows = [["p"], [2], [30]]
    assert noted(parse(formatted({"S!A2": '0 "Std"', "S!A3": '0 "Std"'}, S=rows)), "shows 'Std'")
    assert "shows 'Std'" in refusal(formatted({"S!A2": '0 "Std"', "S!A3": '0 "min"'}, S=rows))
    assert parse(formatted({"S!A2": "#,##0.00_);(#,##0.00)", "S!A3": "0.0E+00"}, S=rows)).notes == []


@pytest.mark.parametrize(
    ("saved", "name"),
    [
        ("saw_x000D_\n", "saw"),
        ("band_x0020_saw_x0009_", "band saw"),
        ("s_x00e4_ge_x0002_", "säge"),
        ("_xD83D__xDD27_", "\U0001f527"),
        ("a_x005F_x0041_", "a_x0041_"),
        ("box_xl_", "box_xl_"),
    ],
)
def test_escapes(saved, name):
    model = parse(workbook(S=[["duration_x000D_\n", "machine"], ["1_x000D_", saved]]))
    assert model.machines[0].name == name


def test_a_line_end_that_another_program_left_escaped():
    assert len(dueline.from_table({"p": [1, 1], "machine": ["saw_x000D_\n", "saw"]}).machines) == 1


def test_a_name_that_looks_like_an_escape_is_written_and_read_whole(tmp_path):
    model, path = dueline.single_machine(duration=[1], names=["a_x0041_x0042_"]), tmp_path / "m.xlsx"
    dueline.write(model, path)
    as_released = patched(path.read_bytes(), "sheet1", lambda xml: xml.replace("_x005F_", "_"))
    assert dueline.read(path).names == parse(as_released).names == model.names
