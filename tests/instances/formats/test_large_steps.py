"""Large groups of rows are ordered as stages, which must mean what the precedences would."""

from random import Random

import pytest
from file_samples import as_file, parse, sense

import dueline
from dueline.charts import terminal_gantt
from dueline.instances.constraints.stages import Stages
from dueline.instances.formats import dumps, result_record
from dueline.instances.formats.tables import ordering
from dueline.search.presolve import lowered


@pytest.fixture(autouse=True)
def small_tables_too(monkeypatch):
    monkeypatch.setattr(ordering, "_MOST_ARCS_IN_ALL", 0)


def two_steps(size):
    return "job,task,step,p,machine\n" + "".join(
        f"J,t{row},{1 + 2 * row // size},{1 + row % 3},M{row % 70}\n" for row in range(size)
    )


@pytest.mark.parametrize(
    "text",
    [
        two_steps(4000),
        "job,task,p,optional\n" + "".join(f"J,t{row},1,yes\n" for row in range(4000)),
        "job,task,p,after\n" + "".join(f"A,a{row},1,\nB{row},b{row},1,A\n" for row in range(2000)),
    ],
    ids=["two steps", "optional steps", "after a whole job"],
)
def test_precedences_grow_with_the_rows(text, tmp_path):
    model = parse(text)
    assert len(model.tasks) == 4000
    assert sum(record.count(model) for record in model.constraints) <= 4 * 4000
    assert len(lowered(model).precedences) <= 3 * 4000
    assert dumps(model, "csv").count("\n") == 4001
    for format in ("csv", "json"):
        assert sense(parse(dumps(model, format))) == sense(model)


def test_only_very_large_tables_get_stages(monkeypatch):
    monkeypatch.undo()
    assert [len(parse(two_steps(size)).precedences) for size in (600, 700)] == [300 * 300, 0]


class Idle(dueline.Propagator):
    def propagate(self, store):
        pass


@pytest.mark.slow
def test_stages_and_a_rule_get_a_dispatched_schedule_and_its_bound():
    model = parse(two_steps(1400))
    best = dueline.solve(model).objective
    model.add_propagator(Idle(model.tasks[:1]))
    result = dueline.solve(model, on_solution=lambda found: found.objective == best)
    assert result.objective == best and result.bound > best * 0.9


def test_only_the_users_tasks_are_shown():
    model = parse(two_steps(140))
    names = [f"t{row}" for row in range(140)]
    result = dueline.solve(model)
    assert model.size == len(result.schedule) == 140
    assert [task.name for task in result.schedule] == names
    assert [slot["task"] for slot in result_record(result)["schedule"]] == names
    assert "border" not in dumps(result, "csv") + result._repr_html_() + str(terminal_gantt(result))
    assert dueline.check(model, dueline.read_schedule(as_file(dumps(result, "csv")), model)) == []
    model.replan(result.schedule, result.objective - 1)
    assert dueline.solve(model).objective == result.objective


@pytest.mark.parametrize("algorithm", ["auto", "carlier", "dispatch", "cp-sat"])
def test_stages_on_one_machine_leave_it_one_machine(algorithm):
    rows = "".join(f"J,t{row},{1 + row // 70},1,{(row + 1) % 140}\n" for row in range(140))
    model = parse("job,task,step,p,release\n" + rows)
    assert model.constraints.of(Stages)
    # The first step ends at 71, and the second then runs without a gap.
    assert dueline.solve(model, algorithm=algorithm).objective == 71 + 70


def test_a_violation_names_the_two_tasks():
    starts = {f"t{row}": 10 + 3 * row for row in range(140)} | {"t70": 0}
    assert dueline.check(parse(two_steps(140)), starts) == [
        "t70 starts at 0 and t69 ends at 218, but the lag must be at least 0"
    ]


def small_table(random):
    objective = random.choice(["makespan", "completion", "tardiness", "late-tasks", "skipped-tasks makespan"])
    optional = random.choice([["yes"], ["yes", ""], [""]])
    lines = [f"# objective: {objective}", "job,task,step,p,machine,release,due,optional,after"]
    for row in range(7):
        job = "AB"[row >= 4]
        cells = [job, f"t{row}", *(random.randint(0, 3) for _ in "sp"), random.choice(["M", "N", ""])]
        cells += [random.randint(-4, 5), 6, random.choice(optional), random.choice(["", "A" * (job == "B")])]
        lines.append(",".join(map(str, cells)))
    return "\n".join(lines)


def test_stages_mean_what_the_pairs_would(monkeypatch):
    for seed in range(40):
        random = Random(seed)
        text = small_table(random)
        paired = parse(text)
        with monkeypatch.context() as patch:
            patch.setattr(ordering, "_MOST_ARCS_A_ROW", 0)
            gated = parse(text)
            assert sense(parse(dumps(gated, "csv"))) == sense(gated)
        ours, theirs = dueline.solve(gated), dueline.solve(paired)
        assert (ours.status, ours.objectives) == (theirs.status, theirs.objectives), seed
        assert dueline.check(paired, ours.schedule) == dueline.check(gated, theirs.schedule) == []
        for task, slot in theirs.schedule.items():
            starts = {other.name: its.start for other, its in theirs.schedule.items()}
            starts[task.name] = slot.start + random.randint(-3, 3)
            assert bool(dueline.check(gated, starts)) == bool(dueline.check(paired, starts)), seed
