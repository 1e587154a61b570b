import csv
import threading

import pytest
from hypothesis import given, settings
from one_machine_cases import A, T, X, cases, fits, with_deadlines, with_dues

import dueline
from dueline.instances.generators import job_shop, lateness_l, lateness_s, partition
from dueline.propagators.switches import SWITCHES

WITH_DEADLINES = ["auto", "dichotomy", "hybrid"]
EXACT = [*WITH_DEADLINES, "carlier", "mmf"]


def assert_exact(model, algorithms, **settings):
    results = [dueline.solve(model, algorithm=name, **settings) for name in algorithms]
    (value,) = {result.objective for result in results}
    assert {result.status for result in results} == {"infeasible" if value is None else "optimal"}
    assert not fits(model) if value is None else fits(model, value) and not fits(model, value - 1)


@settings(max_examples=150)
@given(cases(deadlines=False))
def test_every_exact_algorithm_equals_enumeration(model):
    assert_exact(model, EXACT)


@settings(max_examples=150)
@given(cases(deadlines=True))
def test_hard_deadlines_are_met_or_proved_impossible(model):
    assert_exact(model, WITH_DEADLINES)


@settings(max_examples=100)
@given(cases())
def test_the_makespan_is_the_lateness_against_time_zero(model):
    model.minimize("makespan")
    model.dues[:] = [0] * model.size
    assert_exact(model, WITH_DEADLINES)


@pytest.mark.parametrize("rule", [None, *SWITCHES])
@settings(max_examples=25)
@given(cases())
def test_no_switch_changes_the_answer(rule, model):
    assert_exact(model, WITH_DEADLINES, disable=set(SWITCHES) - {rule}, enable=[rule] if rule else [])


@settings(max_examples=150)
@given(cases(deadlines=False))
def test_schrage_keeps_its_bound_and_its_guarantee(model):
    result = dueline.solve(model, algorithm="schrage")
    assert not fits(model, result.bound - 1)
    assert not fits(model, result.objective - result.guarantee - 1)


@pytest.mark.parametrize("algorithm", EXACT)
@pytest.mark.parametrize(
    ("jobs", "optimum"),
    [
        (A, 9),
        (T, 1),
        (X, 3),
        # Without the tie rules, the McMahon-Florian bound of these two is 4.
        ([(0, 1, 1), (0, 2, 1), (2, 1, 0)], 3),
        ([(0, 1, 0), (2, 1, 1), (2, 1, 0)], 3),
    ],
)
def test_the_published_examples(algorithm, jobs, optimum):
    result = dueline.solve(with_dues(jobs), algorithm=algorithm)
    assert (result.status, result.objective) == ("optimal", optimum)


@pytest.mark.parametrize(
    ("jobs", "starts", "value"),
    [(A, [21, 23, 8, 13, 16, 4, 7, 0], 9), (T, [0, 2, 5, 6, 9, 12, 14, 19, 22], 1), (X, [0, 1, 3], 4)],
)
def test_schrages_published_schedules(jobs, starts, value):
    result = dueline.solve(with_dues(jobs), algorithm="schrage")
    assert (result.schedule.starts, result.objective) == (starts, value)


@pytest.mark.parametrize("algorithm", EXACT)
def test_tasks_of_no_length_on_a_cycle_start_together(algorithm):
    model = with_dues([(0, 0, 9), (3, 0, 3), (0, 5, 5)])
    model.add_chain(["1", "2"])
    model.add_chain(["2", "1"])
    result = dueline.solve(model, algorithm=algorithm)
    assert (result.objective, result.schedule.starts) == (2, [5, 5, 0])
    model.add_chain(["2", "3", "1"])
    assert dueline.solve(model, algorithm=algorithm).status == "infeasible"


@pytest.mark.parametrize("algorithm", WITH_DEADLINES)
def test_a_pin_is_kept(algorithm):
    model = with_dues([(0, 4, 4), (0, 1, 20)])
    model.pin("2", 2)
    assert dueline.solve(model, algorithm=algorithm).schedule.starts == [3, 2]


@pytest.mark.parametrize("algorithm", EXACT)
@pytest.mark.parametrize("shift", [-(2**56), 2**56])
def test_the_edge_of_the_range(algorithm, shift):
    scale = 2**52
    jobs = [(r * scale - 2**56, p * scale, shift + (d - 2 * (shift > 0)) * scale) for r, p, d in X]
    model = with_dues([*jobs, (2**55, 1, None)])
    expected = (3 + 2 * (shift > 0)) * scale - 2**56 - shift
    assert dueline.solve(model, algorithm=algorithm).objective == expected


@pytest.mark.parametrize("algorithm", ["schrage", "mmf", "carlier"])
def test_the_plain_algorithms_refuse_deadlines(algorithm):
    with pytest.raises(dueline.UnsupportedError, match="the model has deadlines"):
        dueline.solve(with_deadlines(T), algorithm=algorithm)


@pytest.mark.parametrize("algorithm", ["dichotomy", "hybrid"])
def test_other_models_go_to_the_learning_search(algorithm):
    model = with_dues(X)
    model.add_precedence("1", "3", lag=4)
    assert dueline.solve(model, algorithm=algorithm).objective == 6
    shop = job_shop(3)
    assert dueline.solve(shop, algorithm=algorithm).objective == dueline.solve(shop).objective


@pytest.mark.parametrize("algorithm", ["dichotomy", "hybrid"])
def test_the_statistics_name_the_rules_that_ran(algorithm):
    result = dueline.solve(with_dues(T), algorithm=algorithm, enable=["overload"], disable=["edge-finding"])
    assert result.statistics.nodes > 1
    assert result.statistics.propagators["overload"].calls > 0
    assert "edge-finding" not in result.statistics.propagators


@pytest.mark.parametrize("algorithm", ["dichotomy", "hybrid", "carlier", "mmf"])
def test_a_stop_leaves_a_schedule_and_a_true_bound(algorithm):
    stop = threading.Event()
    model = partition(41, solvable=False)
    result = dueline.solve(model, algorithm=algorithm, stop=stop, on_solution=lambda _: stop.set())
    assert (result.status, result.stopped_by) == ("feasible", "request")
    assert result.bound <= 1 <= result.objective


@pytest.mark.parametrize("algorithm", EXACT)
def test_an_optimal_initial_schedule_is_proved_and_kept(algorithm):
    model = with_dues(T)
    initial = dueline.solve(model, algorithm="schrage").schedule
    result = dueline.solve(model, algorithm=algorithm, initial=initial)
    assert result.status == "optimal"
    assert result.schedule is initial


@pytest.mark.slow
@pytest.mark.parametrize("family", [lateness_l, lateness_s])
def test_the_algorithms_agree_on_the_monographs_families(family):
    for seed in range(100):
        model = family(50, seed=seed, k_r=20 + 10 * (seed % 5), k_d=20 + 10 * (seed // 5 % 5))
        results = [dueline.solve(model, algorithm=name) for name in WITH_DEADLINES]
        assert len({(result.objective, result.bound) for result in results}) == 1


@pytest.mark.slow
@pytest.mark.parametrize(("size", "largest"), [(12, 50), (20, 2**40), (40, 1000), (40, 2**40), (2000, 1000)])
def test_a_hidden_partition_is_proved(size, largest):
    assert dueline.solve(partition(size, max_duration=largest)).objective == 0
    result = dueline.solve(partition(size, solvable=False, max_duration=largest))
    assert result.status == "optimal"
    assert result.objective > 0


@pytest.mark.slow
@pytest.mark.parametrize("problem", ["rpq", "lmax"])
def test_every_published_value(data, problem):
    with (data / problem / "best.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        models = dueline.read_all(
            data / problem / row["file"], columns="p,r,d" if problem == "lmax" else None
        )
        (model,) = [model for model in models if len(models) == 1 or model.name == row["name"]]
        result = dueline.solve(model)
        assert result.status == "optimal", row
        assert int(row["lower"] or result.objective) <= result.objective <= int(row["upper"]), row
    assert len(rows) > 50
