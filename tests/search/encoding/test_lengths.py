"""Blocking, spans, latest starts and earliest ends."""

from itertools import pairwise

import plants
import pytest

import dueline
from dueline.instances.formats import dumps
from dueline.search.exact.precedence_graph import descendants

DRAWS = ["blocking", "spans", "date limits"]
BOTH_SOLVERS = pytest.mark.parametrize("algorithm", ["auto", "cp-sat"])


def optimum(model, algorithm="auto"):
    result = dueline.solve(model, algorithm=algorithm)
    assert result.status == "optimal"
    return result.objective


def tank_and_packer(chained=False):
    model = dueline.Model()
    tank, packer = model.add_machine("tank"), model.add_machine("packer")
    for batch in "AB":
        rest = model.add_task(f"rest {batch}", 3, tank)
        pack = model.add_task(f"pack {batch}", 1, packer, release=6)
        model.add_blocking(rest, pack)
        if chained:
            model.add_chain([rest, pack])
    return model


@BOTH_SOLVERS
@pytest.mark.parametrize("chained", [False, True])
def test_a_tank_is_held_until_it_is_emptied(algorithm, chained):
    assert optimum(tank_and_packer(chained), algorithm) == 6 + 3 + 1


def test_the_bounds_see_the_order_that_blocking_implies():
    assert descendants(tank_and_packer()) == [0b10, 0, 0b1000, 0]


@BOTH_SOLVERS
def test_two_jobs_may_swap_machines_at_one_instant(algorithm):
    model = dueline.Model()
    machines = [model.add_machine(name) for name in "MN"]
    for job, route in (("A", machines), ("B", machines[::-1])):
        model.add_blocking(*(model.add_task(job + machine.name, 2, machine) for machine in route))
    assert optimum(model, algorithm) == 4


@BOTH_SOLVERS
def test_a_task_blocks_until_whichever_of_a_choice_runs(algorithm):
    model = dueline.Model()
    rest = model.add_task("rest", 3, model.add_machine("tank"), deadline=7)
    ways = [
        model.add_task(name, 20 - 2 * day, release=day, optional=True) for name, day in [("a", 6), ("b", 8)]
    ]
    model.add_choice(ways)
    for way in ways:
        model.add_blocking(rest, way)
    assert optimum(model, algorithm) == 6 + 8


def test_a_blocking_job_shop_has_its_published_optimum(data):
    model = dueline.read(data / "jobshop_blocking" / "ft06")
    for first, second in pairwise(model.tasks):
        if first.job == second.job:
            model.add_blocking(first, second)
    assert optimum(model) == 63


def crane_hire(**members):
    model = dueline.Model()
    crane = model.add_machine("crane")
    model.add_task("other site", 4, crane, release=2)
    lifts = [
        model.add_task("first", 2, deadline=2, **members),
        model.add_task("last", 3, release=5, **members),
    ]
    return model, lifts


@BOTH_SOLVERS
def test_a_span_holds_its_machine_between_its_members(algorithm):
    model, lifts = crane_hire()
    model.add_span(model.add_task("hire", 0, "crane"), lifts)
    slot = dueline.solve(model, algorithm=algorithm).schedule["hire"]
    assert (slot.start, slot.end, optimum(model, algorithm)) == (0, 8, 12)


@BOTH_SOLVERS
@pytest.mark.parametrize("optional", [False, True])
def test_a_span_of_skipped_tasks_is_skipped_or_free(algorithm, optional):
    model, lifts = crane_hire(optional=True)
    model.add_span(
        model.add_task("hire", (1, None), "crane", release=1, deadline=2, optional=optional), lifts
    )
    model.minimize("skipped-tasks")
    assert optimum(model, algorithm) == 2 + optional


@BOTH_SOLVERS
def test_a_latest_start_and_an_earliest_end_stretch_a_task(algorithm):
    model = dueline.Model()
    model.add_task("watch", (1, None), model.add_machine("guard"), latest_start=1, earliest_end=50)
    model.add_task("round", 2, "guard")
    assert optimum(model, algorithm) == 52
    assert '"version": 2' in dumps(model)


def test_the_checker_says_what_is_wrong():
    model = dueline.Model()
    a, b = model.add_task("A", 2, latest_start=0, earliest_end=4), model.add_task("B", 1)
    model.add_blocking(a, b)
    model.add_span(model.add_task("S", 0), [a, b])
    assert dueline.check(model, {"A": 1, "B": 5, "S": 2}) == [
        "A starts at 1, after its latest start 0",
        "A ends at 3, before its earliest end 4",
        "A ends at 3, but blocks until B starts, at 5",
        "S starts at 2, but the first task that it spans, A, at 1",
        "S ends at 2, but the last task that it spans, B, at 6",
    ]


def test_conflicts_name_them():
    model = dueline.Model()
    model.add_task("A", (1, 9), release=3, latest_start=2)
    assert str(dueline.solve(model).conflict) == "A cannot start before 3, but must start by 2"
    model = dueline.Model()
    model.add_blocking(
        model.add_task("A", 2, model.add_machine("M"), latest_start=0), model.add_task("B", 1, release=5)
    )
    model.add_task("C", 1, "M", deadline=4)
    assert "that A blocks until B starts" in str(dueline.solve(model).conflict)
    model, lifts = crane_hire()
    model.add_span(model.add_task("hire", (0, 7)), lifts)
    assert dueline.solve(model).conflict.tasks == ("first", "last", "hire")


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda model: model.add_blocking("first", "first"), "its own start"),
        (lambda model: model.add_blocking("first", "nobody"), "unknown task"),
        (lambda model: model.add_span("first", []), "at least one"),
        (lambda model: model.add_span("first", ["last", "first"]), "not itself"),
        (lambda model: model.add_span("first", "last"), "must be a list"),
        (lambda model: model.add_task("new", 1, latest_start=0.5), "the latest start of task 'new'"),
    ],
)
def test_a_mistake_leaves_the_model_as_it_was(mistake, message):
    model, _ = crane_hire()
    with pytest.raises(dueline.ModelError, match=message):
        mistake(model)
    assert dumps(model) == dumps(crane_hire()[0])


@pytest.mark.parametrize("draw", DRAWS)
def test_random_models(draw, tmp_path):
    assert plants.agree_with_cp_sat(range(20), draw) + plants.agree_with_enumeration(range(4), draw)
    plants.survive_json(range(5), tmp_path, draw)


def test_a_blocking_shop_too_large_for_the_exact_search_gets_a_schedule(monkeypatch):
    monkeypatch.setattr("dueline.search.encoding.machines.MOST_PAIRS", 0)
    model = dueline.Model()
    machines = [model.add_machine(name) for name in "ABC"]
    for job in range(6):
        tasks = [
            model.add_task(f"{job}.{at}", 1 + (job + at) % 4, host, job=job)
            for at, host in enumerate(machines)
        ]
        model.add_blocking(tasks[0], tasks[1])
        model.add_blocking(tasks[1], tasks[2])
    model.add_same_order(machines)
    assert dueline.check(model, dueline.solve(model).schedule) == []
