import json
import os
import pty
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from command import finish, run, start

import dueline
from dueline.cli import main
from dueline.cli import solve as solve_command
from dueline.cli.progress import ProgressLine


def starts(record):
    return {row["task"]: row["start"] for row in record["schedule"]}


@pytest.fixture
def hard():
    """A shop that no run of a test's length can prove."""
    dueline.write(dueline.generators.job_shop(20, 20), "hard.json")
    return "hard.json"


def test_the_text_has_the_answer_the_table_and_the_chart():
    status, out, err = run("solve", "orders.csv")
    assert (status, err) == (0, "")
    words = [line.split() for line in out.splitlines()]
    assert ["status:", "optimal"] in words and ["objective:", "1", "(max-lateness)"] in words
    assert words.index(["B", "1", "3", "3"]) + 1 == words.index(["A", "3", "6", "5", "1"])
    assert "█" in out


def test_json_is_alone_on_standard_output_and_notes_go_to_standard_error():
    Path("bare.txt").write_text("2\n0 3 1\n1 2 3\n")
    outcome = run("solve", "bare.txt", "--json")
    assert (outcome.status, outcome.record["status"], outcome.record["objective"]) == (0, "optimal", 7)
    assert outcome.err.startswith("note: ") and "--columns" in outcome.err


def test_an_infeasible_instance_gives_its_conflict_and_writes_no_table():
    outcome = run("solve", "impossible.csv", "--json", "--output", "plan.csv")
    assert (outcome.status, sorted(outcome.record["conflict"]["tasks"])) == (1, ["A", "B"])
    assert "plan.csv was not written" in outcome.err and not Path("plan.csv").exists()
    assert re.search(r"tasks: +A, B\n", run("solve", "impossible.csv").out)


def test_no_answer_within_the_limit_is_status_3():
    model = dueline.generators.partition(60, solvable=True, max_duration=10**12)
    model.deadlines = model.dues
    dueline.write(model, "split.json")
    outcome = run("solve", "split.json", "--time-limit", 0, "--json")
    assert (outcome.status, outcome.record["status"]) == (3, "unknown")


def test_objectives_are_taken_in_order_of_priority():
    record = run(
        "solve", "orders.csv", "--objective", "makespan", "--objective", "max-lateness", "--json"
    ).record
    assert record["objectives"] == {"makespan": 5, "max-lateness": 2}


def test_explain_and_statistics_add_their_sections():
    out = run("solve", "orders.csv", "--explain", "--statistics", "--algorithm", "hybrid").out
    assert "bottleneck:" in out and "nodes:" in out


def test_a_long_schedule_is_shortened():
    dueline.write(dueline.generators.lateness_s(300), "long.json")
    out = run("solve", "long.json").out
    assert "25 of 300 tasks shown" in out and len(out.splitlines()) < 45


def test_times_come_back_in_the_users_units():
    Path("dated.csv").write_text("task,duration,release,due\nA,90 min,2031-03-05 08:00,2031-03-05 09:00\n")
    out = run("solve", "dated.csv").out
    assert "2031-03-05 09:30" in out and re.search(r"objective: +30 min", out)


def test_a_jobs_due_date_is_shown_at_its_last_task():
    model = dueline.Model()
    job = model.add_job("order", due=4)
    model.add_chain([model.add_task(name, 3, job=job) for name in ("cut", "weld")])
    dueline.write(model, "job.json")
    rows = [line.split() for line in run("solve", "job.json").out.splitlines()]
    assert ["cut", "0", "3"] in rows and ["weld", "3", "6", "4", "2"] in rows


def test_a_closed_standard_error_does_not_spill_into_the_json(monkeypatch, capsys):
    Path("bare.txt").write_text("2\n0 3 1\n1 2 3\n")
    monkeypatch.setattr(sys, "stderr", None)
    assert main(["solve", "bare.txt", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["objective"] == 7


def test_names_stay_text():
    model = dueline.Model("[bold]\x1b]0;title\x07")
    host = model.add_machine("[/]\x9b2J")
    for name in ("[red]A", "\x1b[31mB\nC", ":smile:"):
        model.add_task(name, 20, host)
    model.add_task("other", 1, model.add_machine("M"))
    dueline.write(model, "names.json")
    out = run("solve", "names.json").out
    assert "[red]A" in out and r"\x1b[31mB\nC" in out and ":smile:" in out
    assert all(line.isprintable() for line in out.split("\n"))
    assert "\x1b" not in run("solve", "\x1b[2J.csv").refusal


@pytest.mark.parametrize("saved", ["plan.csv", "plan.xlsx", "plan.json"])
def test_a_saved_schedule_passes_the_check(saved):
    assert run("solve", "orders.csv", "--output", saved).status == 0
    outcome = run("check", "orders.csv", saved, "--json")
    assert (outcome.status, outcome.record["valid"], outcome.record["objective"]) == (0, True, 1)


def test_the_chart_is_written():
    assert run("solve", "orders.csv", "--gantt", "plan.html").status == 0
    assert "<html" in Path("plan.html").read_text("utf-8")


def test_replanning_keeps_what_has_started():
    Path("old.csv").write_text("task,start\nA,0\nB,3\ncancelled,5\n")
    assert starts(run("solve", "orders.csv", "--initial", "old.csv", "--json").record) == {"A": 3, "B": 1}
    record = run("solve", "orders.csv", "--initial", "old.csv", "--now", 1, "--json").record
    assert starts(record) == {"A": 0, "B": 3}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("missing.csv", "missing.csv"),
        ("orders.csv --time-limit -1", "--time-limit"),
        ("orders.csv --time-limit nan", "nan"),
        ("orders.csv --workers 0", "--workers"),
        ("orders.csv --objective speed", "max-lateness"),
        ("orders.csv --algorithm magic", "dueline algorithms"),
        ("orders.csv --parameter epsilon", "NAME=NUMBER"),
        ("orders.csv --parameter epsilon=0.5", "no parameter 'epsilon'"),
        ("orders.csv --disable gravity", "edge-finding"),
        ("orders.csv --format yaml", "csv"),
        ("orders.csv --now 3", "--initial"),
        ("orders.csv --resume", "--output"),
        ("orders.csv --colour", "--colour"),
        ("impossible.csv --objective tardiness", "impossible.csv: the objective tardiness needs due dates"),
        ("orders.csv --propagator rules.py", "rules.py:add_rules"),
        ("orders.csv --propagator none.py:f", "none.py"),
        ("orders.csv --propagator rules.py:absent", "no function named 'absent'"),
        ("orders.csv --propagator rules.py:NotBefore", "is a class"),
        ("orders.csv --propagator rules.py:broken", "rules.py, line 33: ZeroDivisionError"),
        ("orders.csv --propagator rules.py:raising", "Calls"),
        ("orders.csv --propagator rules.py:delay_a --algorithm carlier", "custom propagators"),
        ("orders.csv --propagator cooling", "installed"),
    ],
)
def test_bad_input_gets_one_line(arguments, words):
    assert words in run("solve", *arguments.split()).refusal


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--output orders.csv", "never overwritten"),
        ("--output link.csv", "never overwritten"),
        ("--output impossible.csv --initial impossible.csv", "never overwritten"),
        ("--output nowhere/plan.csv", "no folder nowhere"),
        ("--output plan.doc", ".csv"),
        ("--gantt plan.gif", ".html"),
        ("--gantt nowhere/plan.svg", "no folder nowhere"),
    ],
)
def test_a_bad_destination_is_refused_before_solving(flags, words, monkeypatch):
    Path("link.csv").symlink_to("orders.csv")
    monkeypatch.delattr(solve_command, "_solve_watched")
    assert words in run("solve", "orders.csv", *flags.split()).refusal


def test_a_full_disk_does_not_cost_the_answer():
    Path("plan.json").symlink_to("/dev/full")
    outcome = run("solve", "orders.csv", "--output", "plan.json", "--json")
    assert (outcome.status, outcome.record["objective"]) == (2, 1) and "No space left" in outcome.err


def test_a_bug_is_one_line_and_never_looks_like_an_answer(monkeypatch):
    monkeypatch.delattr(solve_command, "_solve_watched")
    outcome = run("solve", "orders.csv")
    assert outcome.status == 4 and outcome.err.count("\n") == 1 and "bug in Dueline" in outcome.err


def test_a_rule_from_a_file_is_honoured():
    record = run("solve", "orders.csv", "--propagator", "rules.py:delay_a", "--json").record
    assert (record["objective"], starts(record)["A"]) == (8, 10)


def test_an_installed_rule_is_used_only_when_named(monkeypatch):
    package = Path("site/shop_rules-1.0.dist-info")
    package.mkdir(parents=True)
    (package / "METADATA").write_text("Name: shop-rules\nVersion: 1.0\n")
    (package / "entry_points.txt").write_text("[dueline.propagators]\ndelay = shop_rules:delay_a\n")
    Path("rules.py").rename("site/shop_rules.py")
    monkeypatch.syspath_prepend(package.parent.resolve())
    assert run("solve", "orders.csv", "--json").record["objective"] == 1
    assert run("solve", "orders.csv", "--propagator", "delay", "--json").record["objective"] == 8


@pytest.mark.slow
def test_standard_input_and_an_ascii_terminal_work():
    process = start("solve", "-", env={**os.environ, "PYTHONIOENCODING": "ascii"}, encoding="utf-8")
    status, out, err = finish(process, "task,duration\nżółć,3\n")
    assert (status, err) == (0, "") and "optimal" in out and out.isascii()


@pytest.mark.slow
@pytest.mark.parametrize(
    "arguments", ["solve orders.csv", "solve orders.csv --json", "generate l 9", "--help"]
)
def test_a_broken_pipe_is_silent(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    process = start(*arguments.split(), stdout=writer)
    os.close(writer)
    assert finish(process) == (141, None, "")


@pytest.mark.slow
@pytest.mark.parametrize("workers", [1, 2])
def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_best_schedule(hard, workers):
    screen, terminal = pty.openpty()
    process = start("solve", hard, "--json", "--workers", workers, stderr=terminal)
    os.close(terminal)
    shown = b""
    while not re.search(rb"best \d+ +bound \d+ +gap [\d.]+%", shown):
        shown += os.read(screen, 1000)
    os.killpg(process.pid, signal.SIGINT)
    status, out, _ = finish(process)
    os.close(screen)
    record = json.loads(out)
    assert (status, record["status"], record["stopped_by"]) == (0, "feasible", "interrupt")
    assert dueline.check(dueline.read(hard), starts(record)) == []


@pytest.mark.slow
def test_a_small_solve_loads_no_heavy_library():
    code = (
        "import sys; from dueline.cli import main; main(['solve', 'orders.csv']); "
        "print(*{name.split('.')[0] for name in sys.modules}, file=sys.stderr)"
    )
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr.split()
    heavy = {"ortools", "numpy", "openpyxl", "matplotlib", "plotly", "distributed", "cloudpickle"}
    assert "rich" in loaded and heavy.isdisjoint(loaded)


@pytest.mark.parametrize(
    ("flags", "cause"), [("--gap 30%", "gap"), ("--gap 0.3", "gap"), ("--patience 0", "patience")]
)
def test_a_good_enough_schedule_is_saved_and_read_back(flags, cause):
    run("generate", "job-shop", 15, "-o", "shop.json")
    outcome = run("solve", "shop.json", *flags.split(), "-o", "plan.json")
    assert outcome.status == 0 and "feasible (stopped" in outcome.out
    assert json.loads(Path("plan.json").read_text())["stopped_by"] == cause
    assert run("check", "shop.json", "plan.json").status == 0
    assert (
        run("solve", "shop.json", *flags.split(), "-o", "all.jsonl", "--json").record["stopped_by"] == cause
    )


@pytest.mark.parametrize(
    "flag", ["--gap=1", "--gap=101%", "--gap=-1%", "--gap=nan", "--gap=%", "--patience=-1"]
)
def test_a_bad_gap_or_patience_is_refused(flag):
    assert flag.partition("=")[0] in run("solve", "orders.csv", flag).refusal


def test_long_figures_do_not_push_the_way_out_off_the_live_line():
    line = ProgressLine(dueline.generators.plant(1))
    line.update(dueline.Progress(0, 123_456_789_000, 61_728_394_500))
    assert "bound" in line._text(100, 119)
    text = line._text(100, 79)
    assert len(text) <= 79 and text.endswith("gap 50.00%   (Ctrl-C keeps the best)")
