"""A saved schedule says what each task got."""

import json

import pandas
import polars
import pytest
from command import run
from file_samples import as_file

import dueline
from dueline import Schedule, any_of, mode
from dueline.instances.formats import dumps, result_record
from dueline.instances.random_plants import plant_model

AWKWARD = [
    "a",
    "b",
    "a; b",
    "Lee, Ann",
    'the "boss"',
    "x|y",
    "=1+1",
    "'=2",
    "-",
    "none",
    " pad ",
    "pad",
    "2",
    "é\nè",
]


def everything(schedule):
    return [slot.row[1:] for slot in schedule.values()], schedule.skipped, schedule.variables


def workshop():
    """Cutting by hand takes Ann or Bob. The quick way takes the saw, and the jig on which one drills."""
    model = dueline.Model("workshop")
    saw, jig, ann, bob = map(model.add_machine, ["saw", "jig", "Ann", "Bob"])
    quick, by_hand = (
        mode(2, saw, name="quick", needs=[jig]),
        mode(5, name="by hand", needs=[any_of([ann, bob])]),
    )
    model.add_task("cut", modes=[quick, by_hand])
    model.add_task("drill", 4, jig, needs=[any_of([ann, bob])])
    model.add_task("sweep", 1)
    return model


def awkward_plan():
    model = dueline.Model()
    people = list(map(model.add_machine, AWKWARD))
    crews = [[person] for person in people] + [people[:2], people[::-1], people[6:8]]
    rows = []
    for at, crew in enumerate(crews):
        modes = [mode(1, name=name, needs=[any_of(people, len(crew))]) for name in AWKWARD]
        rows.append((model.add_task(f"t{at}", modes=modes), at, None, None, AWKWARD[at % len(AWKWARD)], crew))
    return Schedule.from_rows(model, rows)


@pytest.mark.parametrize("suffix", ["csv", "tsv", "xlsx", "json"])
def test_awkward_names_come_back(tmp_path, suffix):
    plan, path = awkward_plan(), tmp_path / f"plan.{suffix}"
    dueline.write(plan, path)
    assert everything(dueline.read_schedule(path, plan.model)) == everything(plan)


@pytest.mark.parametrize("frame", [list, pandas.DataFrame, polars.DataFrame])
def test_a_data_frame_of_the_rows_is_a_schedule(frame):
    plan = awkward_plan()
    rows = json.loads(dumps(plan))["schedule"]
    assert everything(dueline.read_schedule(frame(rows), plan.model)) == everything(plan)


def test_random_plans_come_back(tmp_path):
    detailed = 0
    for seed in range(40):
        result = dueline.solve(plant_model(seed, tiny=True, always=["modes"]))
        if result.schedule is None:
            continue
        detailed += bool(result.schedule.modes or result.schedule.extras)
        for suffix in ("csv", "json", "xlsx")[: 2 + (seed % 5 == 0)]:
            dueline.write(result, tmp_path / f"plan.{suffix}")
            back = dueline.read_schedule(tmp_path / f"plan.{suffix}", result.model)
            assert everything(back) == everything(result.schedule), (seed, suffix)
        assert everything(dueline.read_schedule(result_record(result), result.model)) == everything(back)
    assert detailed >= 4


def test_version_2_is_only_for_what_version_1_cannot_say():
    model = workshop()
    record = json.loads(dumps(Schedule.from_rows(model, [("cut", 0, None, "saw"), ("sweep", 0, None, None)])))
    assert record["version"] == 2 and record["schedule"] == [
        {"task": "cut", "start": 0, "end": 2, "machine": "saw", "mode": "quick", "extras": ["jig"]},
        {"task": "sweep", "start": 0, "end": 1, "machine": None, "mode": None, "extras": []},
    ]
    record = json.loads(dumps(Schedule.from_rows(model, [("sweep", 0, None, None)])))
    assert record["version"] == 1
    assert record["schedule"] == [{"task": "sweep", "start": 0, "end": 1, "machine": None}]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("task,start,mode\ncut,1,quick\n", (3, "quick", ["jig"])),
        ("task,start,machine\ncut,1,saw\n", (3, "quick", ["jig"])),
        ("task,start,with\ncut,1,Bob\n", (6, "by hand", ["Bob"])),
        ("Task;Start;Mode;Extras\ncut;1; by  hand ;Ann, Bob\n", (6, "by hand", ["Ann", "Bob"])),
        ("task,start,end,mode,extras\ncut,1,6,-,-\n", (6, "by hand", [])),
    ],
)
def test_a_typed_plan_is_completed_where_there_is_no_doubt(text, expected):
    slot = dueline.read_schedule(as_file(text), workshop())["cut"]
    assert (slot.end, slot.mode, [extra.name for extra in slot.extras]) == expected


def test_modes_with_numbers_survive_pandas():
    model = dueline.Model()
    model.add_task("a", modes=[mode(3), mode(1)])
    model.add_task("b", 1)
    saved = pandas.read_csv(as_file(dumps(dueline.solve(model), "csv"))).to_csv(index=False)
    assert "2.0" in saved and dueline.read_schedule(as_file(saved), model)["a"].mode == "2"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "task,start,mode\ncut,0,slow\n",
            "line 2, column 'mode': the task has no mode 'slow'; its modes are",
        ),
        ("task,start,mode\nsweep,0,quick\n", "no mode 'quick'; it has no modes"),
        (
            "task,start,extras\nsweep,0,\ncut,0,Ann; Bobb\n",
            "line 3, column 'extras': there is no machine 'Bobb'",
        ),
        ('{"format": "dueline-result", "version": 3, "schedule": []}', "version 3, newer than 2"),
    ],
)
def test_a_faulty_plan(text, message):
    with pytest.raises(dueline.InputError, match=message):
        dueline.read_schedule(as_file(text), workshop())


def test_yesterdays_modes_and_people_may_be_gone():
    text = "task,start,mode,extras\ncut,0,by laser,Ann\ndrill,0,,Ann; Cy\n"
    plan = dueline.read_schedule(as_file(text), workshop(), ignore_unknown=True)
    assert (plan["cut"].mode, plan["drill"].extras) == ("by hand", ())


def test_columns_of_these_names_are_the_users_own_on_a_plain_model():
    text = "task,start,mode,Mode,extras\na,0,by sea,x,gift wrap\n"
    plan = dueline.read_schedule(as_file(text), dueline.single_machine(duration=[1], names=["a"]))
    assert dueline.check(plan.model, plan) == []


def test_the_command_line_shows_checks_and_keeps_what_each_task_got(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    dueline.write(workshop(), "shop.json")
    shown = run("solve", "shop.json", "-o", "plan.csv").out
    assert "by hand" in shown and "extras" in shown
    assert run("check", "shop.json", "plan.csv", "--json").record["objective"] == 5

    (tmp_path / "old.csv").write_text("task,start,mode,extras\ncut,0,quick,\ndrill,1,,Bob\n")
    assert "cut and drill overlap on jig" in run("check", "shop.json", "old.csv").out
    (tmp_path / "old.csv").write_text("task,start,mode,extras\ncut,0,quick,\ndrill,2,,Bob\n")
    record = run("solve", "shop.json", "--initial", "old.csv", "--now", "3", "--json").record
    cut, drill, _ = record["schedule"]
    assert (record["objective"], cut["mode"], drill["extras"]) == (6, "quick", ["Bob"])

    run("solve", "shop.json", "-o", "all.jsonl")
    assert run("check", "shop.json", "all.jsonl").status == 0


@pytest.mark.parametrize(("now", "end", "makespan"), [(4, 4, 5), (8, 6, 9)])
def test_replanning_does_not_change_a_length_in_the_past(now, end, makespan):
    model = dueline.Model()
    model.add_task("soak", (2, 9))
    model.add_task("dry", 1)
    model.add_precedence("soak", "dry")
    model.replan(Schedule.from_rows(model, [("soak", 0, 6, None), ("dry", 8, 9, None)]), now)
    result = dueline.solve(model)
    assert (result.schedule["soak"].end, result.objective) == (end, makespan)
    assert dueline.check(model, Schedule.from_rows(model, [("soak", 0, 7, None), ("dry", 8, 9, None)])) == (
        [] if now < 6 else ["soak ends at 7, after its deadline 6"]
    )


def with_variables():
    model = workshop()
    values = dict(zip([*AWKWARD, "task", "Total"], [-(2**55), *range(len(AWKWARD) + 1)], strict=True))
    for name in values:
        model.add_integer(name, -(2**55), 99)
    return Schedule.from_rows(model, [("cut", 0, None, "saw")], values)


@pytest.mark.parametrize("suffix", ["csv", "tsv", "xlsx", "json"])
def test_variables_come_back(tmp_path, suffix):
    plan, path = with_variables(), tmp_path / f"plan.{suffix}"
    dueline.write(plan, path)
    assert everything(dueline.read_schedule(path, plan.model)) == everything(plan)


def test_variables_on_the_command_line_and_through_pandas(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    model = dueline.single_machine(duration=[5], names=["a"])
    model.add(model.end("a") <= 3 + model.add_integer("overtime", 0, 2))
    dueline.write(model, "shop.json")
    assert "variables:  overtime = 2" in run("solve", "shop.json", "-o", "plan.csv", "-o", "plan.xlsx").out
    assert (
        tmp_path / "plan.csv"
    ).read_text() == "task,start,end,machine,variable,value\na,0,5,machine,,\n,,,,overtime,2\n"
    assert run("check", "shop.json", "plan.csv").status == 0
    for frame in pandas.read_csv("plan.csv"), pandas.read_excel("plan.xlsx", sheet_name=None):
        assert dueline.read_schedule(frame, model).variables == {"overtime": 2}


def test_values_as_people_type_them():
    text = "task;start;variable;value\n;;a;\u22121\xa0500\n;;b;TRUE\n;;2;3,0\n"
    assert dueline.read_schedule(as_file(text), with_variables().model).variables == {
        "a": -1500,
        "b": 1,
        "2": 3,
    }


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (",,x,1\n", "line 2, column 'variable': there is no variable 'x'"),
        (",,a,1\n,,a,2\n", "line 3, column 'variable': 'a' has two values"),
        (",,a,1.000\n", "line 2, column 'value': '1.000' is not a whole number"),
        (",,a,\n", "'' is not a whole number"),
        (",,,4\n", "column 'start'"),
    ],
)
def test_faulty_variables(rows, message):
    with pytest.raises(dueline.InputError, match=message):
        dueline.read_schedule(as_file("task,start,variable,value\n" + rows), with_variables().model)
