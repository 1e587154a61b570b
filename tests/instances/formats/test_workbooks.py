from datetime import datetime, time, timedelta

import pytest
from file_samples import EXAMPLES, parse, refusal, sense, workbook

import dueline
from dueline.instances.downtime import downtime
from dueline.instances.formats import limits

TASKS = [["task", "duration"], ["a", 1], ["b", 2]]
MONDAY = datetime(2026, 3, 2, 8)


def test_typed_cells_mean_what_their_text_would():
    rows = [
        ["Week 10"],
        [],
        [None, "task", "hours", "release"],
        [None, 7, 0.1 + 0.2, MONDAY],
        [None, "b", time(1, 30), MONDAY],
        [None, "c", timedelta(hours=26), "2026-03-03 08:00"],
        [None, "d", 1.125, MONDAY],
    ]
    model = parse(workbook(Notes=[["call the customer"]], Sheet=rows))
    text = f"task,hours,r\n7,0.3,{MONDAY}\nb,1:30,{MONDAY}\nc,26,2026-03-03 08:00\nd,1.125,{MONDAY}\n"
    assert sense(model) == sense(parse(text))
    assert "ignored sheets: 'Notes'" in model.notes[-1]


def test_two_sheets_of_tasks_are_a_doubt():
    book = workbook(March=TASKS, April=TASKS[:2])
    assert "--sheet" in refusal(book)
    assert parse(book, sheet="april").size == parse(book, sheet=2).size == 1


def test_a_merged_cell_counts_for_each_row():
    rows = [["job", "p"], ["J", 1], [None, 2], ["K", 3]]
    assert parse(workbook(lambda book: book["S"].merge_cells("A2:A3"), S=rows)).names == ["J.1", "J.2", "K.1"]


def test_a_formula_never_computed_is_not_an_empty_cell():
    message = refusal(workbook(S=[["p", "deadline"], [1, "=A2+5"]]))
    assert "sheet 'S', row 2, column 'deadline': '=A2+5' is a formula with no saved value" in message


def test_damaged_and_oversized_workbooks(monkeypatch):
    book = workbook(S=TASKS)
    assert "not a readable .xlsx" in refusal(book[:-40])
    assert ".xls workbook" in refusal(b"\xd0\xcf\x11\xe0" + bytes(99))
    monkeypatch.setattr(limits, "MAX_CELLS", 3)
    assert "3 cells" in refusal(book)
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1000)
    assert "unpacks to more" in refusal(book)


def test_the_example_workbook():
    model = dueline.read(EXAMPLES / "shop.xlsx")
    booth, index = model.machine("paint booth").index, model.index_of
    assert model.setup_time(booth, index("4711.paint"), index("4712.paint")) == 60
    assert (model.resources[0].capacity, model.demands[0][index("4711.weld")]) == (3, 2)
    week = 7 * 24 * 60
    working = {m.name: (week - downtime(model.breaks[m.index], 0, week)) / 60 for m in model.machines}
    assert dueline.solve(model).status == "optimal"
    assert (working["saw"], working["mill 1"], working["welding bay"]) == (80, 78, 40)


def test_shifts_are_on_the_clock_whenever_the_plan_starts():
    shifts = [["days", "start", "end"], ["Sun-Tue", "22:00", "6:00"], ["Wed, Fri", 9, 17]]
    origin = datetime(2026, 3, 2, 3, 20)
    model = dueline.from_table(
        {
            "tasks": {"p": ["1 h"], "r": [origin]},
            "shifts": [dict(zip(shifts[0], r, strict=True)) for r in shifts[1:]],
        }
    )
    for minute in range(0, 15 * 24 * 60, 20):
        now = origin + timedelta(minutes=minute)
        day, hour = now.weekday(), now.hour
        works = (
            (day in (6, 0, 1) and hour >= 22) or (day <= 2 and hour < 6) or (day in (2, 4) and 9 <= hour < 17)
        )
        assert downtime(model.breaks[0], minute, minute + 1) == (not works), now


def test_a_setup_for_one_machine_overrides_that_for_all():
    tasks = [["task", "p", "machine"], ["a", 1, "M; N"], ["b", 1, "M; N"]]
    setups = [
        ["machine", "from", "to", "time"],
        ["N", "a", "b", 7],
        [None, "a", "b", 3],
        [None, None, "a", 2],
    ]
    model = parse(workbook(tasks=tasks, setups=setups))
    assert [model.setup_time(*key) for key in ((0, 0, 1), (1, 0, 1), (1, None, 0))] == [3, 7, 2]


@pytest.mark.parametrize(
    ("sheet", "rows", "message"),
    [
        ("breaks", [["machine", "start", "end"], ["lathe", 1, 2]], "no machine 'lathe'"),
        ("breaks", [["start", "end"], [5, 2]], "must end after it starts"),
        ("setups", [["from", "to", "time"], ["a", "b", 1], ["a", "b", 2]], "another time"),
        ("setups", [[None, "a", "b"], ["a", 0, 1]], "no header names from and to and time"),
        ("resources", [["name", "capacity"], ["crew", 1.5]], "not a whole number"),
        ("precedences", [["before", "after"], ["a", "c"]], "row 2: unknown task 'c'"),
    ],
)
def test_faults_in_further_sheets(sheet, rows, message):
    assert message in refusal(workbook(tasks=TASKS, **{sheet: rows}))


def test_numpy_times_keep_their_units():
    numpy = pytest.importorskip("numpy")
    model = dueline.from_table(
        {"p": numpy.array([90 * 10**9], "m8[ns]"), "r": numpy.array([MONDAY], "M8[ns]")}
    )
    assert (model.durations[0] * model.time_scale.tick_seconds, model.time_scale.origin) == (90, MONDAY)


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_data_frames(library):
    columns = {
        "task": ["a", "b"],
        "duration": [timedelta(minutes=90), timedelta(hours=1)],
        "release": [MONDAY, None],
        "weight": [2.0, None],
        "after": [[], ["a"]],
    }
    text = f"task,p,r,w,after\na,1:30,{MONDAY},2,\nb,1:00,,,a\n"
    frame = pytest.importorskip(library).DataFrame(columns)
    assert sense(dueline.from_table(frame)) == sense(parse(text)) == sense(dueline.from_table(columns))
    if library == "pandas":
        assert dueline.from_table(frame.set_index("task")).names == ["a", "b"]
