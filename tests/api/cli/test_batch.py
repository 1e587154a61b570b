import json
import os
import signal
from pathlib import Path

import pytest
from command import finish, run, start
from processes import is_running, wait_until, waiting_processes

import dueline
from dueline.cli.journal import fingerprint

pytestmark = pytest.mark.slow


def saved(path="results.jsonl"):
    return [json.loads(line) for line in Path(path).read_text().splitlines()]


def names(records):
    return sorted(record["instance"] for record in records)


def test_one_bad_file_does_not_stop_the_rest(folder):
    folder("a", "c")
    Path("in/b.csv").write_text("task,duration\nA,soon\n")
    Path("in/README.md").write_text("Not an instance.")
    outcome = run("solve", "in", "impossible.csv", "--json")
    assert outcome.status == 2 and names(outcome.records) == ["a", "c", "impossible"]
    assert outcome.err.count("\n") == 1 and "b.csv" in outcome.err
    assert run("solve", "in", "impossible.csv").out.endswith(
        "4 instances: 2 optimal, 1 infeasible, 1 failed\n"
    )


def test_the_status_is_the_gravest_of_the_instances(folder):
    assert run("solve", folder("a", "b")).status == 0
    assert run("solve", "in", "impossible.csv").status == 1


def test_the_instances_of_one_file_are_printed_in_its_order():
    sizes = [3000, 1, 2, 3]
    blocks = (f"data.{size}:\n{size}\n" + "0 2 1\n" * size for size in sizes)
    Path("many.txt").write_text("\n".join(blocks))
    records = run("solve", "many.txt", "--json", "--jobs", 2).records
    assert [record["objective"] for record in records] == [2 * size + 1 for size in sizes]
    assert "--instance" in run("solve", "many.txt", "--output", "plan.csv").refusal
    assert "--instance" in run("solve", "many.txt", "--gantt", "plan.svg").refusal


@pytest.mark.parametrize("output", ["results.jsonl", "results", "in/results"])
def test_resume_skips_what_is_done_and_redoes_what_has_changed(folder, output):
    assert run("solve", folder("a", "b"), "impossible.csv", "--output", output).status == 1
    assert "--resume" in run("solve", "in", "--output", output).refusal
    Path("in/b.csv").write_text("task,duration\nA,7\n")
    Path("in/c.csv").write_text("task,duration\nA,8\n")
    outcome = run("solve", "in", "impossible.csv", "--output", output, "--resume", "--json")
    assert names(outcome.records) == ["b", "c"] and "2 instances done earlier" in outcome.err
    assert outcome.status == 1


def test_results_in_a_folder_never_share_a_name_and_can_be_checked(folder):
    assert run("solve", folder("orders"), "orders.csv", "--output", "results").status == 0
    assert sorted(os.listdir("results")) == ["orders-2.json", "orders.json"]
    assert run("check", "orders.csv", "results/orders-2.json").status == 0


def test_an_instances_name_cannot_lead_out_of_the_folder():
    model = dueline.single_machine(duration=[1])
    model.name = "../escaped"
    dueline.write(model, "named.json")
    assert run("solve", "named.json", "--output", "results").status == 0
    assert os.listdir("results") == ["_escaped.json"]


def test_resume_mends_a_line_that_was_cut_short(folder):
    run("solve", folder("a", "b"), "--output", "results.jsonl")
    Path("results.jsonl").write_bytes(Path("results.jsonl").read_bytes()[:-20])
    assert len(run("solve", "in", "--output", "results.jsonl", "--resume", "--json").records) == 1
    assert names(saved()) == ["a", "b"]


@pytest.mark.parametrize("text", ['{"mine": 1}\n', '{"mine": 1}'])
def test_resume_leaves_a_file_of_something_else_alone(folder, text):
    Path("log.jsonl").write_text(text)
    assert "line 1" in run("solve", folder("a"), "--output", "log.jsonl", "--resume").refusal
    assert Path("log.jsonl").read_text() == text


def test_a_process_that_dies_loses_only_its_own_instance(folder):
    outcome = run("solve", folder("a", "fatal", "z"), "--propagator", "rules.py:fatal", "--jobs", 1, "--json")
    assert (outcome.status, names(outcome.records)) == (3, ["a", "z"])
    assert outcome.err == "dueline: in/fatal.csv: its process died\n"


def test_cross_validation_runs_as_a_batch(folder):
    outcome = run("cross-validate", folder("a"), "impossible.csv", "--jobs", 1, "--output", "results.jsonl")
    assert outcome.status == 0 and [record["verdict"] for record in saved()] == ["agree", "agree"]


@pytest.mark.parametrize("end", [signal.SIGINT, signal.SIGKILL])
def test_each_result_is_saved_as_it_ends_and_survives_the_end_of_the_batch(folder, end):
    arguments = ["solve", folder("slow", "swift"), "--propagator", "rules.py:gated", "-o", "results.jsonl"]
    process = start(*arguments, "--jobs", 2)
    assert "swift.csv: optimal" in process.stdout.readline()
    wait_until(waiting_processes)
    process.send_signal(end)
    assert finish(process).status == (130 if end == signal.SIGINT else -end)
    wait_until(lambda: not any(map(is_running, waiting_processes())))
    assert names(saved()) == ["swift"]
    Path("go").touch()
    assert names(run(*arguments, "--resume", "--json").records) == ["slow"]


@pytest.mark.parametrize(
    ("file", "released"),
    [
        ("tests/formats/stored/instance-v1.json", "42be2808945c6b5b"),
        ("examples/shop.xlsx", "04db810ae5556960"),
    ],
)
def test_a_journal_of_release_1_0_still_knows_its_instances(file, released):
    assert fingerprint(dueline.read(Path(__file__).parents[3] / file)) == released
