"""The neutral chart, which every renderer draws."""

import random
from datetime import datetime
from fractions import Fraction
from itertools import pairwise

import pytest
from chart_samples import bars, items, job_shop, path_of, queue, result_of, shop, spans

import dueline
from dueline.charts import curves, rows
from dueline.charts.breaks import down_spans, working_spans
from dueline.charts.gantt_chart import gantt_chart
from dueline.charts.text import shortened, text_width
from dueline.instances.downtime import Break, downtime
from dueline.instances.random_models import random_model
from dueline.instances.time_scale import TimeScale


def test_the_machine_panel_has_tasks_pauses_setups_and_breaks():
    machines = gantt_chart(shop()).panels[0]
    assert [label for _, label in machines.y.ticks] == ["saw", "lathe", "paint"]
    assert sorted((box.label, box.row, box.left, box.right) for box in bars(machines)) == [
        ("axle cut", 0, 0, 4),
        ("axle turn", 1, 4, 7),
        ("axle turn", 1, 9, 12),
        ("bolt coat", 2, 16, 19),
        ("bolt cut", 0, 4, 7),
        ("bolt turn", 1, 13, 16),
        ("cog coat", 2, 2, 7),
    ]
    assert spans(machines, "Late") == [(1, 13, 16), (2, 16, 19)]
    assert spans(machines, "Setup") == [(1, 12, 13), (2, 0, 2)]
    assert spans(machines, "Break") == [(1, 7, 9), (1, 19, 21)]
    assert [(mark.x, mark.details[0]) for mark in items(machines, "No duration")] == [(9, "cog sign-off")]


def test_the_job_panel_has_windows_and_dates():
    jobs = gantt_chart(shop()).panels[1]
    assert [label for _, label in jobs.y.ticks] == ["axle", "cog", "bolt"]
    assert spans(jobs, "Window") == [(0, 0, 14), (1, 1, 26), (2, 2, 15)]
    assert [mark.x for mark in items(jobs, "Due")] == [14, 24, 15]
    assert [mark.x for mark in items(jobs, "Deadline")] == [26]
    assert [point[0] for point in items(jobs, "Lateness") if point] == [15, 19]


def test_levels_progress_and_facts():
    chart = gantt_chart(shop())
    crew, steel, search = chart.panels[2:]
    assert dict(items(crew, "In use")[:-2]) == {0: 1, 4: 3, 7: 2, 12: 0, 16: 1, 19: 0}
    assert dict(items(steel, "In stock")[:-2]) == {0: 0, 4: 1}
    final = 4  # heights are relative to the final best
    assert dict(items(search, "Best")) == {0.02: 11 - final, 0.1: 7 - final, 0.3: 0, 1.0: 0}
    assert dict(items(search, "Bound")) == {0.01: -3 - final, 0.1: 1 - final, 0.7: 2 - final, 1.0: 2 - final}
    assert (0, "4") in search.y.ticks
    facts = dict(chart.facts)
    assert [facts[key] for key in ("max-lateness", "bound", "skipped", "late jobs")] == [
        "4",
        "2",
        "1",
        "1 of 3",
    ]


def test_times_are_in_the_users_units():
    result = shop()
    result.model.time_scale = TimeScale(Fraction(1, 4), "h")
    assert spans(gantt_chart(result).panels[0], "Late") == [(1, 3.25, 4), (2, 4, 4.75)]
    late = spans(gantt_chart(shop(dated=True)).panels[0], "Late")
    assert late[0][1] == (datetime(2026, 3, 2, 19) - datetime(1970, 1, 1)).total_seconds() * 1000


def test_huge_times_keep_their_differences():
    base = 2**56 - 100
    model = dueline.single_machine(duration=[1, 2], release=[base, base], due=[-base, 2**56])
    panel = gantt_chart(result_of(model, [("1", base), ("2", base + 1)])).panels[0]
    assert sorted((box.left, box.right) for box in bars(panel)) == [(0, 1), (1, 3)]
    assert str(base) in panel.x.title


def test_tails_are_not_lateness():
    model = dueline.single_machine(duration=[4, 4], due=[-2, 0])
    machine, tasks = gantt_chart(result_of(model, [("1", 0), ("2", 4)])).panels
    assert items(machine, "Late") == []
    assert [point[0] for point in items(tasks, "Tail") if point] == [4, 6, 8, 8]


def test_tasks_without_a_machine_share_rows_without_overlapping():
    rng, model = random.Random(1), dueline.Model()
    tasks = [model.add_task(f"t{number}", rng.randint(1, 9)) for number in range(100)]
    result = result_of(model, [(task, rng.randrange(60)) for task in tasks])
    drawn = sorted((box.row, box.left, box.right) for box in bars(gantt_chart(result).panels[0]))
    assert len(drawn) == 100
    assert all(a[0] < b[0] or a[2] <= b[1] for a, b in pairwise(drawn))
    busiest = max(sum(s.start <= time < s.end for s in result.schedule.values()) for time in range(70))
    assert drawn[-1][0] + 1 == busiest


def test_a_large_schedule_is_bounded_and_loses_no_task():
    result = queue(30_000)
    chart = gantt_chart(result)
    machine, tasks = chart.panels
    drawn = bars(machine)
    counts = [int(box.label.split()[0]) if box.label.endswith("tasks") else 1 for box in drawn]
    assert len(drawn) <= rows.MOST_BARS
    assert sum(counts) == 30_000
    assert "share a bar" in chart.notes[0]
    latest = max(result.schedule.values(), key=lambda slot: slot.end - slot.task.due)
    assert len(tasks.y.ticks) == rows.URGENT_ROWS
    assert latest.task.name in [label for _, label in tasks.y.ticks]


def test_what_is_left_out_is_said():
    model = dueline.Model()
    for number in range(rows.MOST_LANES + 1):
        model.add_task(f"t{number}", 1, model.add_machine(f"m{number}"))
    for number in range(curves.MOST_RESOURCES + 1):
        model.add_resource(f"r{number}", 1)
    model.add_break("m0", 1, 2, every=2)
    notes = gantt_chart(result_of(model, [(task, 10**12 * task.index) for task in model.tasks])).notes
    for note, words in zip(notes, ["200 of 201 rows", "Breaks", "12 of 13 resources"], strict=True):
        assert words in note


@pytest.mark.parametrize("seed", range(60))
def test_any_solved_model_shows_each_task_where_it_runs(seed):
    result = dueline.solve(random_model(seed, huge=False), algorithm="cp-sat")
    if result.schedule is None:
        assert result.status == "infeasible"
        return
    panel = gantt_chart(result).panels[0]
    drawn = {mark.details[0]: (mark.x, mark.x) for mark in items(panel, "No duration")}
    for box in sorted(bars(panel)):
        drawn[box.details[0]] = (drawn.get(box.details[0], box)[0], box.right)
    assert drawn == {task.name: (slot.start, slot.end) for task, slot in result.schedule.items()}
    assert all(panel.x.first < left <= right < panel.x.last for left, right in drawn.values())


def test_the_critical_path_crosses_setups_and_machines():
    assert path_of(shop()) == ["axle cut", "axle turn", "bolt turn", "bolt coat"]


@pytest.mark.parametrize("seed", range(10))
def test_a_job_shops_critical_path_is_as_long_as_its_makespan(seed):
    result = job_shop(6, 5, seed)
    slots = [result.schedule[name] for name in path_of(result)]
    assert sum(slot.task.duration for slot in slots) == result.objective
    for first, second in pairwise(slots):
        assert first.end == second.start
        assert first.machine == second.machine or first.task.job == second.task.job


def test_the_critical_path_runs_from_a_release_to_the_latest_task():
    model = dueline.single_machine(duration=[2, 2, 2, 2], release=[0, 3, 3, 0], due=[9, 9, 4, 9])
    assert path_of(result_of(model, [("1", 0), ("2", 3), ("3", 5), ("4", 7)])) == ["2", "3"]


@pytest.mark.parametrize(("duration", "path"), [(3, ["1", "2"]), (2, ["2"])])
def test_the_critical_path_crosses_a_break_only_if_the_task_did_not_fit_before_it(duration, path):
    model = dueline.single_machine(duration=[3, duration])
    model.add_break("machine", 5, 8)
    assert path_of(result_of(model, [("1", 0), ("2", 8)])) == path


def test_the_critical_path_follows_resources_and_ends_on_a_cycle_of_lags():
    model = dueline.Model()
    model.add_resource("crew", 1)
    model.add_task("a", 2, demands={"crew": 1})
    model.add_task("b", 1, demands={"crew": 1})
    model.add_task("c", 4)
    model.add_precedence("b", "c", max_lag=0)
    assert path_of(result_of(model, [("a", 0), ("b", 2), ("c", 3)])) == ["a", "b", "c"]


@pytest.mark.parametrize("seed", range(20))
def test_spans_of_breaks_agree_with_the_checker(seed):
    rng = random.Random(seed)
    starts = [rng.randrange(20) for _ in range(3)]
    breaks = [Break(start, start + rng.randint(1, 4), rng.choice([None, 7, 9])) for start in starts]
    working = working_spans(down_spans(breaks, 0, 60, 100), 5, 50)
    times = [time for left, right in working for time in range(left, right)]
    assert times == [time for time in range(5, 50) if not downtime(breaks, time, time + 1)]


def test_shortened_names_keep_both_ends():
    assert shortened("order 2026-0417", 9) == "orde…0417"
    assert [text_width(shortened("工序工序工序", width)) for width in (2, 5, 12)] == [0, 5, 12]
