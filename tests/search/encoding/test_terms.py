"""Earliness, flow time, maximum tardiness, setup time and the cost of modes."""

import json
from itertools import pairwise, permutations, product
from random import Random

import brute_force
import plants
import pytest
from click.testing import CliRunner

import dueline
from dueline.cli import _dueline
from dueline.instances.description import described
from dueline.instances.objectives import Objective, objective_value
from dueline.instances.random_models import random_model


def solved(model, *levels, **settings):
    model.minimize(*levels)
    result = dueline.solve(model, **settings)
    assert result.status == "optimal"
    return result.objective


def test_each_term_has_the_value_that_the_manual_gives_it():
    model = dueline.Model()
    mill = model.add_machine("mill")
    job = model.add_job("job", release=1, due=12, weight=2, earliness_weight=5)
    first = model.add_task("first", 2, mill, job=job, release=3, family="x")
    last = model.add_task("last", modes=[dueline.mode(3, mill, cost=7)], job=job, family="y")
    loose = model.add_task("loose", 1, release=2, due=4, weight=3)
    model.add_setup(mill, None, "x", 2)
    model.add_setup(mill, "x", "y", 1)
    for task, start in ((first, 3), (last, 6), (loose, 5)):
        model.pin(task, start)
    values = {
        "earliness": 5 * 3,
        "flow-time": 2 * 8 + 3 * 4,
        "max-tardiness": 3 * 2,
        "setup-time": 3,
        "mode-cost": 7,
    }
    for algorithm in ("auto", "cp-sat"):
        assert {name: solved(model, name, algorithm=algorithm) for name in values} == values


def test_replanning_does_not_shorten_the_flow_time(tmp_path):
    model = dueline.single_machine(duration=[2], release=[1])
    plain = dueline.single_machine(duration=[2], release=[7])
    model.replan({}, 5)
    model.replan({}, 7)
    assert repr(list(described(model))) == repr(list(described(plain)))
    assert solved(model, "flow-time") == 8
    dueline.write(model, tmp_path / "again.json")
    assert dueline.solve(dueline.read(tmp_path / "again.json")).objective == 8


def common_due_date(scale):
    random, model = Random(3), dueline.Model()
    oven = model.add_machine("oven")
    for number in range(6):
        length = random.randint(1, 9) * scale + (number if scale > 1 else 0)
        weights = {"weight": random.randint(1, 9), "earliness_weight": random.randint(1, 9)}
        model.add_task(f"T{number}", length, oven, due=60 * scale, **weights)
    model.minimize("earliness + tardiness")
    return model


@pytest.mark.parametrize("scale", [1, 10**9])
def test_the_unit_of_time_does_not_slow_earliness(scale):
    """With so late a common due date, an optimum has no gaps and a task that ends on it (Hall and Posner)."""
    model = common_due_date(scale)

    def cost(order, on_time):
        starts, time = [0] * model.size, 60 * scale - sum(model.durations[task] for task in order[:on_time])
        for task in order:
            starts[task], time = time, time + model.durations[task]
        return objective_value(dueline.Schedule.from_starts(model, starts), model.objectives[0])

    result = dueline.solve(model, algorithm="learning")
    assert result.objective == min(cost(order, k) for order in permutations(range(6)) for k in range(1, 7))
    assert result.status == "optimal" and result.statistics.conflicts < 2000


def test_earliness_on_a_crew_is_proved_in_fine_units_too():
    """Two of the three end on time, and the lightest goes before them."""
    model = dueline.Model()
    crew = model.add_resource("crew", 2)
    for number in (1, 2, 3):
        model.add_task(
            f"T{number}", 10**9 + number, demands={crew: 1}, due=10**10, weight=9, earliness_weight=number
        )
    assert solved(model, "earliness + tardiness", time_limit=60) == 10**9 + 2


def changeovers(size, families):
    random, model = Random(size), dueline.Model()
    booth = model.add_machine("booth")
    for number in range(size):
        model.add_task(f"T{number}", 1, booth, family=f"F{number % families}")
    times = {pair: random.randint(50, 99) for pair in permutations(range(families), 2)}
    for (before, after), time in times.items():
        model.add_setup(booth, f"F{before}", f"F{after}", time)
    return model, times


def test_the_setups_of_thirty_tasks_are_proved_least():
    """No detour is shorter than a direct changeover, so each family is run in one piece."""
    model, times = changeovers(30, 6)
    best = min(sum(map(times.get, pairwise(order))) for order in permutations(range(6)))
    model.minimize("setup-time")
    result = dueline.solve(model, 20)
    assert (result.status, result.objective) == ("optimal", best)


@pytest.mark.parametrize("term", ["earliness", "flow-time", "max-tardiness", "setup-time"])
def test_local_search_reports_true_values(term):
    """`solve` compares the value that a search claims with the schedule's own."""
    found = 0
    for seed in range(10):
        model = random_model(seed, "mixed", objective="tardiness", tiny=True)
        model.minimize({term: 2, "makespan": 1})
        heuristic = dueline.solve(model, algorithm="local-search")
        if heuristic.schedule is not None:
            found += 1
            assert heuristic.objective >= dueline.solve(model, algorithm="learning").objective
    assert found > 3


def test_random_goals_agree_with_cp_sat_and_enumeration(tmp_path):
    assert plants.agree_with_cp_sat(range(12), "goals") > 1
    assert plants.agree_with_enumeration(range(8), "goals") > 0
    plants.survive_json(range(15), tmp_path, "goals")


def crowded_booths(seed, always):
    """Little but setups and due dates, so that the search meets those in its conflicts."""
    random, model = Random(seed), dueline.Model(f"booths {seed}")
    booths = [model.add_machine(name) for name in "AB"[: 1 + seed % 2]]
    for number in range(6):
        dates = {"release": random.randint(0, 9), "due": random.randint(5, 25), "deadline": 60}
        model.add_task(
            f"T{number}", random.randint(1, 6), machines=booths, family="wxyz"[number % 4], **dates
        )
    for booth, (before, after) in product(booths, permutations("wxyz", 2)):
        model.add_setup(booth, before, after, random.randint(0, 6))
    model.minimize(
        ["setup-time", "earliness + 2*tardiness", "4*setup-time + earliness + tardiness"][seed % 3]
    )
    return model


def test_the_reasons_of_tours_and_timings_are_sound(monkeypatch):
    monkeypatch.setattr(plants, "plant_model", crowded_booths)
    assert plants.audited(range(6)) >= {"timing", "tour-length", "tour-order"}


@pytest.mark.parametrize("seed", range(12))
def test_a_front_against_a_sum_has_each_best_value_by_each_makespan(seed):
    model = brute_force.boxed(random_model(seed, "one-machine", objective="tardiness", tiny=True), 8)
    model.minimize("2*earliness + tardiness")
    expected, deadlines = [], model.deadlines
    front = dueline.pareto(model, "2*earliness + tardiness")
    for end in range(min(model.releases), min(model.releases) + 9):
        model.deadlines = [min(end, deadline) for deadline in deadlines]
        best = dueline.solve(model, algorithm="cp-sat").objective
        if best is not None and (not expected or best < expected[-1]):
            expected.append(best)
    assert front.complete and [point.values[1] for point in front.points] == expected


def test_a_table_gives_earliness_weights_and_the_command_line_a_sum(tmp_path):
    """Bread first, 2 h early at 0.5 an hour. Any other way costs more."""
    table = tmp_path / "oven.csv"
    table.write_text("task,hours,due,weight,earliness weight\nbread,1.5,10,5,0.5\ncake,2,10,5,\n")
    flags = ["--objective", "3 * earliness + tardiness", "--json"]
    record = json.loads(CliRunner().invoke(_dueline, ["solve", str(table), *flags]).stdout)
    assert record["objectives"] == {"3*earliness + tardiness": 3}
    dueline.write(dueline.read(table), tmp_path / "copy.csv")
    assert dueline.read(tmp_path / "copy.csv").earliness_weights == {0: 1}
    front = CliRunner().invoke(_dueline, ["pareto", str(table), "--against", "earliness", "--json"])
    points = json.loads(front.stdout)["points"]
    assert points[0]["values"] == [3.5, 0.5 * 8.5 + 5 * 6.5] and points[-1]["values"][1] == 0


@pytest.mark.parametrize("term", [Objective.EARLINESS, Objective.FLOW_TIME, Objective.MAX_TARDINESS])
def test_weights_that_could_overflow_are_refused(term):
    model = dueline.Model()
    model.add_task("far", 2**30, due=2**31, weight=2**40 * (term != "earliness"), earliness_weight=2**40)
    with pytest.raises(dueline.ModelError, match="beyond the limit"):
        solved(model, term)
