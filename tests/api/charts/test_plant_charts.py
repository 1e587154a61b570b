"""Each feature of a detailed model has a place in the charts."""

import pytest
from chart_samples import bars, items, path_of, plant, result_of, spans
from rich.console import Console

import dueline
from dueline.charts import terminal_gantt
from dueline.charts.gantt_chart import gantt_chart
from dueline.charts.page import _traces
from dueline.instances.random_plants import DRAWS, plant_model


@pytest.fixture(scope="module")
def chart():
    return gantt_chart(plant())


def details(panel, name):
    return next(box.details for box in bars(panel) + items(panel, "Span") if box.details[0] == name)


def test_a_task_is_on_the_row_of_all_that_it_holds_and_pauses_for_any_of_them(chart):
    machines = chart.panels[0]
    assert [label for _, label in machines.y.ticks] == ["saw", "oven", "Ann", "order 7"]
    cut = sorted((box.row, box.left, box.right) for box in bars(machines) if box.label == "cut")
    assert cut == [(0, 0, 2), (0, 3, 5), (2, 0, 2), (2, 3, 5)]
    assert spans(machines, "Break") == [(0, 9, 11), (2, 2, 3)]


def test_idling_spans_and_setups_outside_breaks(chart):
    machines = chart.panels[0]
    assert spans(machines, "Idle") == [(0, 5, 8), (2, 5, 8)]
    assert spans(machines, "Span") == [(3, 0, 16)]
    assert spans(machines, "Setup") == [(0, 8, 9), (0, 11, 13)]


def test_the_tasks_of_a_batch_are_stacked_in_their_row(chart):
    oven = chart.panels[0]
    batch = sorted((box.row, box.share, box.label) for box in bars(oven) if box.left == 8)
    assert batch == [(pytest.approx(0.84), 0.5, "bake"), (pytest.approx(1.16), 0.5, "bake too")]
    assert "in a batch with bake too" in details(oven, "bake")
    assert any(0.32 in trace["width"] for trace in _traces(chart) if isinstance(trace.get("width"), list))


def test_a_large_batch_is_one_bar_that_names_its_tasks_and_pauses():
    model = dueline.Model()
    oven = model.add_machine("oven", batch=9)
    model.add_break(oven, 1, 3)
    rows = [(model.add_task(name, 2, oven, pauses=True), 0) for name in "ABCDE"]
    drawn = bars(gantt_chart(result_of(model, rows)).panels[0])
    assert [(box.left, box.right, box.label) for box in drawn] == [(0, 1, "5 tasks"), (3, 4, "5 tasks")]
    assert drawn[0].details[:6] == ("a batch of 5 tasks", *"ABCDE")


def test_the_details_say_what_a_task_got_and_what_ties_it(chart):
    cut, trim = details(chart.panels[0], "cut"), details(chart.panels[0], "trim")
    assert {"mode: careful", "with: Ann", "cost: 3", "crew: 2", "produces 2 of blanks"} < set(cut)
    assert {"idle for 3", "calendar: saw, Ann and crew", "cut blocks until bake starts"} < set(cut)
    assert {"duration: from 2 to 6", "latest start: 14", "earliest end: 16"} < set(trim)
    assert "trim directly after cut" in trim and any("overtime" in line for line in trim)
    assert chart.notes == ["Variables: overtime = 1"]
    assert [mark.x for name in ("Latest start", "Earliest end") for mark in items(chart.panels[1], name)] == [
        14,
        16,
    ]


def test_the_curves_show_breaks_capacities_products_and_ceilings(chart):
    crew, blanks = chart.panels[2:]
    assert dict(items(crew, "In use")[:-2]) == {0: 2, 2: 0, 3: 2, 8: 0}
    assert list(dict(items(crew, "Capacity")).items())[1:-1] == [(10, 1), (12, 2)]
    assert [(box.left, box.right) for box in items(crew, "Break")] == [(14, 15)]
    assert {level for _, level in items(blanks, "Ceiling")} == {4}
    assert [(mark.x, mark.y, mark.details) for mark in items(blanks, "Produced")] == [
        (8, 1, ("cut", "produces 2"))
    ]


def test_the_terminal_shows_them_too():
    console = Console(width=8 + 48, color_system=None)
    with console.capture() as captured:
        console.print(terminal_gantt(plant()))
    saw, oven, ann, order, *_, key = captured.get().splitlines()
    assert saw == "saw     cut██▉   cut██▉░░░░░░░░░≈≈≈······≈≈≈≈≈≈trim████▉"
    assert "bake+bake too" not in oven and "2 tasks" in oven
    assert ann == "Ann     cut██▉···cut██▉░░░░░░░░░" and order == "order 7 " + "═" * 48
    assert key.split()[1::2] == ["span", "idle", "setup", "break"]


def test_the_critical_path_passes_through_a_blocked_machine_to_what_blocks_it():
    model = dueline.Model()
    saw, oven = model.add_machine("saw"), model.add_machine("oven")
    for name, duration, machine in [("cut", 1, saw), ("long", 5, oven), ("bake", 1, oven), ("next", 4, saw)]:
        model.add_task(name, duration, machine)
    model.add_blocking("cut", "bake")
    model.add_span(model.add_task("all", 0), ["long", "next"])
    rows = [("cut", 0, 5), ("long", 0), ("bake", 5), ("next", 5), ("all", 0, 9)]
    assert path_of(result_of(model, rows)) == ["long", "bake", "next"]


def test_the_critical_path_crosses_a_setup_that_pauses():
    model = dueline.single_machine(duration=[2, 1])
    model.add_setup("machine", "1", "2", 3)
    model.add_break("machine", 3, 5)
    model.keep_setups_outside_breaks("machine")
    assert [path_of(result_of(model, [("1", 0), ("2", start)])) for start in (7, 8)] == [["1", "2"], ["2"]]


def test_the_critical_path_follows_people_and_products():
    model = dueline.Model()
    ann, dough = model.add_machine("Ann"), model.add_consumable("dough", {})
    model.add_task("clean", 2, needs=[ann])
    model.add_task("knead", 3, needs=[ann], produces={dough: 1})
    model.add_task("bake", 1, consumes={dough: 1})
    assert path_of(result_of(model, [("clean", 0), ("knead", 2), ("bake", 5)])) == ["clean", "knead", "bake"]


@pytest.mark.parametrize("draw", DRAWS)
def test_any_plant_shows_each_task_from_its_start_to_its_end_on_each_machine(draw):
    for seed in range(4):
        result = dueline.solve(plant_model(seed, tiny=True, always=[draw]))
        if result.schedule is not None:
            assert drawn_in(gantt_chart(result).panels[0], result.model) == expected_in(result.schedule), seed


def drawn_in(panel, model):
    def place(row):
        return round(row) if round(row) < len(model.machines) else None

    marks = [(mark.x, mark.x, mark.y, mark.details) for mark in items(panel, "No duration")]
    boxes = bars(panel) + items(panel, "Idle") + items(panel, "Span")
    drawn = {}
    for left, right, row, lines in sorted(marks + [(b.left, b.right, b.row, b.details) for b in boxes]):
        for name in lines[1:] if lines[0].startswith("a batch") else lines[:1]:
            if model.has_task(name):
                drawn[name, place(row)] = drawn.get((name, place(row)), (left,))[0], right
    return drawn


def expected_in(schedule):
    return {
        (task.name, machine and machine.index): (slot.start, slot.end)
        for task, slot in schedule.items()
        for machine in list(filter(None, (slot.machine, *slot.extras))) or [None]
    }
