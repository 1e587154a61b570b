"""Tables with no machine column: projects, one machine, and shops whose machines went unrecognised."""

import re
import shlex

import pytest
from file_samples import noted, parse, refusal, sense, workbook

import dueline

# Walls and wiring both wait for the base: 2 + 5 + 1 side by side, and 2 + 5 + 3 + 1 in turn.
ROWS = ["base,2,", "walls,5,base", "wiring,3,base", "paint,1,walls; wiring"]
SIDE_BY_SIDE, IN_TURN = 8, 11
CREW = [["resource", "capacity"], ["crew", 2]]


def house(header="Activity,Duration,Predecessors", column=None, cell=""):
    return "\n".join(
        [header + f",{column}" * bool(column), *(row + f",{cell}" * bool(column) for row in ROWS)]
    )


def makespan(model):
    model.minimize("makespan")
    return dueline.solve(model).objective


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (house(), {}),
        (house("task,duration,depends on"), {}),
        (house(column="due"), {}),
        ("# objective: makespan\n" + house(), {}),
        (house("Vorgang,Dauer,Nach"), {"columns": "Vorgang=task,Dauer=duration,Nach=after"}),
        (house("Vorgang,Dauer,Nach"), {"columns": "task,p,predecessors"}),
    ],
)
def test_a_project_list_is_a_project(text, options):
    model = parse(text, **options)
    assert noted(model, "--read-as one-machine")
    assert makespan(model) == SIDE_BY_SIDE
    assert makespan(parse(text, read_as="one-machine", **options)) == IN_TURN


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (house("task,duration,After"), {}),
        ("# objective: completion\n" + house(), {}),
        (house(), {"objective": "completion"}),
        *((house(column=role, cell=50), {}) for role in ("due", "tail", "deadline", "weight", "family")),
        (house(column="release", cell=0), {}),
    ],
)
def test_one_machine_is_assumed_aloud(text, options):
    model = parse(text, **options)
    assert noted(model, "--read-as project")
    assert makespan(model) == IN_TURN
    assert makespan(parse(text, read_as="project", **options)) == SIDE_BY_SIDE


def test_jobs_alone_make_no_project():
    model = parse("job,p\nA,1\nA,2\nB,3\n")
    assert (makespan(model), noted(model, "--read-as project")) == (6, True)
    assert parse("task,p\nA,1\nB,3\n").notes == []


def test_demands_make_a_project_unless_a_sheet_names_the_machine():
    tasks = [["task", "duration", "uses"], *([name, 4, "crew: 1"] for name in "abcd")]
    assert makespan(parse(workbook(tasks=tasks, resources=CREW))) == 8
    written = workbook(tasks=tasks, machines=[["machine", "no idle"], ["machine"]], resources=CREW)
    assert makespan(parse(written)) == 16
    assert "is about machines" in refusal(written, read_as="project")


def test_a_project_keeps_its_breaks():
    tasks = [line.split(",") for line in house().split("\n")]
    assert makespan(parse(workbook(tasks=tasks, breaks=[["start", "end"], [2, 12]]))) == SIDE_BY_SIDE + 10


@pytest.mark.parametrize("read_as", ["project", "one-machine"])
@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_either_reading_is_written_and_read_back(tmp_path, read_as, suffix):
    model, path = parse(house(), read_as=read_as), tmp_path / f"house.{suffix}"
    dueline.write(model, path)
    assert sense(dueline.read(path)) == sense(model)


@pytest.mark.parametrize(
    ("header", "hosts"), [("Bay", "xyyx"), ("Cell, no.", "1221"), ("Machine code", "wxyz"), ("Gerät", "xyyx")]
)
def test_an_unknown_machine_column_is_asked_about(header, hosts):
    rows = "".join(f"{job},4,{host},Acme\n" for job, host in zip("AABB", hosts, strict=True))
    text = f'job,p,"{header}",Customer\n{rows}'
    (remedy,) = shlex.split(re.search("--columns (.*?);", refusal(text))[1])
    assert makespan(parse(text, columns=remedy)) == 8
    assert makespan(parse(text, columns=remedy.replace("=machine", "=-"))) == 16
    assert makespan(parse(text, read_as="one-machine")) == 16


def test_other_columns_of_a_table_of_jobs_are_not_taken_for_machines():
    text = "job,p,Customer,Qty,Width (mm),Note\nA,1,X,5,1.5,a\nA,1,X,6,2.5,b\nB,1,X,5,1.5,a\nB,1,X,6,2.5,b\n"
    assert parse(text).size == 4
