from pathlib import Path

import pytest
from command import run

import dueline
from dueline.instances.generators import FAMILIES

COMMANDS = ["solve", "check", "cross-validate", "pareto", "generate", "convert", "algorithms"]


def test_every_command_has_help():
    listing = run("--help")
    assert listing.status == 0 and all(command in listing.out for command in COMMANDS)
    for command in COMMANDS:
        assert run(command, "--help").out.startswith(f"Usage: dueline {command}")
    assert run("--version").out.startswith("dueline 1.")
    assert "slove" in run("slove").refusal


def test_check_names_each_violation():
    Path("plan.csv").write_text("task,start\nA,0\nB,0\n")
    outcome = run("check", "orders.csv", "plan.csv")
    assert outcome.status == 1 and "2 violations" in outcome.out and "before its release" in outcome.out


def test_check_applies_the_users_rules():
    Path("plan.csv").write_text("task,start\nA,0\nB,3\n")
    assert "2 (max-lateness)" in run("check", "orders.csv", "plan.csv").out
    outcome = run("check", "orders.csv", "plan.csv", "--propagator", "rules.py:delay_a", "--json")
    assert outcome.status == 1 and "NotBefore" in outcome.record["violations"][0]


@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_is_generated_as_in_python(family):
    assert run("generate", family, 8, "-o", "made.json").status == 0
    made, expected = dueline.read("made.json"), FAMILIES[family](8)
    assert (made.durations, made.dues, made.objectives) == (
        expected.durations,
        expected.dues,
        expected.objectives,
    )


def test_a_familys_parameters_are_options():
    arguments = ["generate", "taillard-job-shop", 15, "--seed", 840612802, "--machine-seed", 398197754]
    Path("ta01").write_text(run(*arguments, "--format", "jobshop").out)
    assert dueline.read("ta01").durations[:4] == [94, 66, 10, 53]
    assert run("generate", "partition", 6, "--no-solvable", "-o", "split.json").status == 0
    assert run("solve", "split.json", "--json").record["objective"] > 0
    assert "size must be at least 1" in run("generate", "l", 0).refusal


def test_convert_keeps_the_instance_or_refuses():
    assert run("convert", "orders.csv", "orders.json").status == 0
    assert run("solve", "orders.json", "--json").record["objective"] == 1
    assert "orders.txt" in run("convert", "orders.csv", "orders.txt", "--to", "jobshop").refusal
    assert not Path("orders.txt").exists()
    assert "never overwritten" in run("convert", "orders.csv", "orders.csv").refusal


def test_algorithms_lists_those_that_apply():
    everything = {entry["name"] for entry in run("algorithms", "--json").record["algorithms"]}
    run("generate", "job-shop", 3, "-o", "shop.json")
    record = run("algorithms", "shop.json", "--json").record
    fitting = {entry["name"] for entry in record["algorithms"]}
    assert record["class"] == "J3||C_max" and "auto" in fitting and "carlier" in everything - fitting
    assert "1|r_j|L_max" in run("algorithms", "orders.csv").out.splitlines()[1]


def test_pareto_gives_a_table_a_plot_and_json():
    record = run("pareto", "orders.csv", "--json", "--plot", "front.html").record
    assert record["complete"] and [point["values"] for point in record["points"]] == [[5, 2], [6, 1]]
    assert Path("front.html").exists()
    rows = [line.split() for line in run("pareto", "orders.csv").out.splitlines()]
    assert rows[-3:] == [["makespan", "max-lateness"], ["5", "2"], ["6", "1"]]


def test_pareto_of_an_infeasible_instance_is_status_1():
    Path("tight.csv").write_text("task,duration,due,deadline\nA,3,1,4\nB,2,1,4\n")
    assert run("pareto", "tight.csv").status == 1


def test_cross_validate_gives_a_verdict():
    outcome = run("cross-validate", "orders.csv", "--json")
    assert (outcome.status, outcome.record["verdict"]) == (0, "agree")
    assert outcome.record["engine"]["objective"] == outcome.record["reference"]["objective"] == 1
    outcome = run("cross-validate", "orders.csv", "--propagator", "rules.py:delay_a")
    assert outcome.status == 3 and "inconclusive" in outcome.out and "NotBefore" in outcome.out


def test_a_campaign_gives_a_summary():
    outcome = run(
        "cross-validate", "--random", 5, "--seed", 1, "--algorithm", "auto", "--time-limit", 3600, "--json"
    )
    assert (outcome.status, outcome.record["models"], outcome.record["disagreements"]) == (0, 5, [])


UNSOUND = """
import dueline

class Unsound(dueline.Propagator):
    def propagate(self, store):
        store.fail()

    def satisfied(self, schedule):
        return True

    def to_cp_sat(self, cp):
        pass

def add(model):
    model.add_propagator(Unsound(model.tasks))
"""


@pytest.mark.slow
def test_a_campaign_catches_an_unsound_rule_and_saves_the_case():
    Path("unsound.py").write_text(UNSOUND)
    flags = ["--propagator", "unsound.py:add", "--algorithm", "hybrid", "--output", "cases", "--json"]
    outcome = run("cross-validate", "--random", 4, "--kind", "job-shop", "--time-limit", 3600, *flags)
    assert (outcome.status, outcome.record["verdict"]) == (1, "disagree")
    assert dueline.read(outcome.record["disagreements"][0]["file"]).size <= 1


@pytest.mark.parametrize(
    "arguments", ["", "orders.csv --random 3", "--random 3 --resume", "--random 3 --jobs 2"]
)
def test_cross_validate_refuses_flags_that_do_not_go_together(arguments):
    assert "--random" in run("cross-validate", *arguments.split()).refusal


def test_check_answers_in_the_users_dates():
    Path("dated.csv").write_text("task,duration,release\nA,90 min,2027-03-01 08:00\n")
    Path("plan.csv").write_text("task,start,end\nA,2027-03-01 07:00,2027-03-01 08:00\n")
    assert run("check", "dated.csv", "plan.csv", "--json").record["violations"] == [
        "A starts at 2027-03-01 07:00, before its release 2027-03-01 08:00",
        "A runs for 60 min, but needs 90 min",
    ]


@pytest.mark.parametrize(
    ("command", "flag", "names"),
    [
        ("solve orders.csv", "-o", ["a.csv", "b.json", "c.xlsx"]),
        ("solve orders.csv", "--gantt", ["a.svg", "b.html"]),
        ("solve orders.csv", "-o", ["a.jsonl", "b.jsonl"]),
        ("pareto orders.csv", "--plot", ["a.svg", "b.svg"]),
        ("convert orders.csv", "-o", ["a.json", "b.tsv"]),
        ("generate s 5", "-o", ["a.json", "b.csv"]),
        ("cross-validate orders.csv", "-o", ["a.jsonl", "b.jsonl"]),
    ],
)
def test_a_repeated_destination_writes_every_file(command, flag, names):
    assert run(*command.split(), *(word for name in names for word in (flag, name))).status == 0
    assert all(Path(name).stat().st_size for name in names)


def test_each_destination_is_checked_and_one_failure_spares_the_others():
    assert "also an input" in run("solve", "orders.csv", "-o", "orders.csv", "-o", "plan.csv").refusal
    assert not Path("plan.csv").exists()
    assert "cannot hold" in run("convert", "orders.csv", "-o", "a.fjs", "-o", "b.json").refusal
    assert dueline.read("b.json").size == 2


def test_resuming_fills_the_journal_that_lacks_a_result():
    run("solve", "orders.csv", "-o", "a.jsonl")
    run("solve", "orders.csv", "-o", "a.jsonl", "-o", "b.jsonl", "--resume")
    assert [Path(name).read_text().count("\n") for name in ("a.jsonl", "b.jsonl")] == [1, 1]


def test_the_objective_flag_reaches_the_reader():
    Path("list.csv").write_text("task,p,predecessors\na,2,\nb,3,\nc,1,a\n")
    assert run("solve", "list.csv", "--json").record["objective"] == 3
    assert run("solve", "list.csv", "--json", "--read-as", "one-machine").record["objective"] == 6
    assert run("solve", "list.csv", "--json", "--objective", "completion").record["objective"] == 2 + 3 + 6


def test_weights_that_count_for_nothing_are_noted_once_in_any_format():
    Path("weighted.csv").write_text("p,d,w\n1,1,1\n1,1,5\n")
    run("convert", "weighted.csv", "weighted.json")
    for name in ("weighted.csv", "weighted.json"):
        assert run("solve", name).err.count("--objective tardiness") == 1
        assert run("solve", name, "--objective", "tardiness").err == ""
