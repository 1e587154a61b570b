from pathlib import Path
from random import Random

import pytest

import dueline
from benchmarks import atc, families, harness, job_shop_proofs, plants, richer_schedules
from benchmarks.__main__ import discover
from benchmarks.selection import Selection
from dueline.instances.generators import job_shop, plant


def test_every_benchmark_is_found():
    assert {"campaign", "job_shop_proofs", "large_shops"} <= discover().keys()


def test_shuffling_moves_the_jobs_and_keeps_the_problem():
    model = job_shop(5, 3)
    mixed = harness.shuffled(model, Random(1))
    assert mixed.names != model.names
    assert {task.name: task.job.name for task in mixed.tasks} == {
        task.name: task.job.name for task in model.tasks
    }
    assert dueline.check(model, dueline.solve(mixed).schedule) == []
    assert dueline.solve(mixed).objective == dueline.solve(model).objective


@pytest.mark.parametrize("claim", [{"objective": 9}, {"bound": 13}, {"status": dueline.Status.INFEASIBLE}])
def test_an_answer_outside_the_published_bounds_is_an_error(claim):
    instance, fine = (
        harness.Instance("x", Path(), 10, 12),
        {"status": "feasible", "objective": 10, "bound": 10},
    )
    harness.confirm(instance, dueline.Result(model=None, **fine))
    with pytest.raises(harness.Contradiction, match=r"x lies in \[10, 12\]"):
        harness.confirm(instance, dueline.Result(model=None, **(fine | claim)))


def test_a_time_out_counts_as_the_limit():
    rows = [harness.Measurement("x", "y", 10, 8, 2, proved, 11, 9) for proved in (True, False)]
    assert harness.median_proof_seconds(rows) == (2 + 8) / 2
    assert harness.proofs(rows) == "1 of 2"


def test_one_easy_instance_does_not_lift_the_leading_figure():
    race, instances = harness.Race("x", True, 10), [harness.Instance(name, Path(), 10, 10) for name in "abc"]
    ours, theirs = harness.DUELINE_1, harness.CP_SAT_2
    for name, seconds, value in zip("abc", (4, 2, 0.001), (10, 11, 18), strict=True):
        race.measurements[name, ours] = harness.Measurement(name, "", 10, 10, seconds, True, 10, 10)
        race.measurements[name, theirs] = harness.Measurement(name, "", 10, 8, 8, False, value, 9)
    groups = {"all": instances}
    assert harness.proof_table(race, groups, [ours], theirs).endswith("| 3 of 3 | 2.000 s | 4.0 | 40.0 |")
    assert harness.quality_table(race, groups, [theirs]).endswith("| 0 of 3 | 10.00% | 30.00% |")


def test_the_job_shops_are_all_published(data):
    instances = harness.named("jobshop", job_shop_proofs.ALL)
    assert (len(instances), len(job_shop_proofs.HARDER)) == (49, 42)
    assert instances[0].model().size == 100


@pytest.mark.parametrize(
    ("family", "name"),
    [
        ("jobshop_nowait", "ft06"),
        ("parallel_setup", "I_8_2_S_1-49_1"),
        ("common_due_date", "sch10_1_h0.2"),
        ("rcpsp_max", "j30_psp1"),
    ],
)
def test_a_small_instance_of_a_family_gets_its_published_value(data, family, name):
    instance = next(instance for instance in families.family(family) if instance.name == name)
    result = dueline.solve(instance.load())
    assert (result.status, result.objective) == (
        "infeasible" if instance.infeasible else "optimal",
        instance.upper,
    )


@pytest.mark.parametrize("family", families.LOADERS)
def test_every_family_loads(data, family):
    assert next(families.family(family)).load().size >= 8


def measured(best_known, objective, proved=False):
    return harness.Measurement("x", "y", best_known, 1, 1, proved, objective, None)


def test_a_miss_is_counted_and_does_not_pass_for_a_good_schedule():
    rows = [measured(0, 0), measured(100, 110), measured(100, 120), measured(0, 5), measured(100, None)]
    infeasible = [measured(None, None, proved=True), measured(None, None)]
    assert richer_schedules.quality(rows + infeasible) == ["20.00%", "10.00%", "20.00%", 3]
    assert richer_schedules.quality(rows[3:]) == ["a miss", "-", "-", 2]
    assert plants.savings(rows[1:3], [measured(None, 220), measured(None, None)])[0] == "50.0% (of 1)"


def test_any_answer_is_ahead_of_none_and_a_proof_is_level_with_its_value():
    ours = [measured(9, 99), measured(None, None, proved=True), measured(9, 9, proved=True), measured(9, 11)]
    theirs = [measured(9, None), measured(None, None), measured(9, 9), measured(9, 10)]
    assert harness.standing(ours, theirs) == "2 / 1 / 1"


def test_tuning_and_the_report_share_no_instance():
    assert Selection().half(range(7), False) == [1, 3, 5]
    assert Selection(tuning=True, instances=2).half(range(7), False) == [2, 6]
    assert Selection(instances=9).half(range(4), False) == [1, 3]


@pytest.mark.parametrize(("k2", "starts", "tardiness"), [(1, [5, 0], 1 + 10 * 5), (100, [4, 10], 11)])
def test_the_rule_weighs_a_setup_against_a_heavy_order(k2, starts, tardiness):
    model = dueline.Model()
    saw = model.add_machine("saw")
    model.add_break(saw, 6, 10)
    for name, duration, due, weight in (("heavy", 2, 6, 10), ("light", 1, 0, 1)):
        job = model.add_job(name, due=due, weight=weight)
        model.add_task(name, duration, saw, job=job, family=name, pauses=True)
    model.add_setup(saw, None, "heavy", 4)
    model.add_setup(saw, "light", "heavy", 4)
    value, slots = atc.dispatch(atc.Shop(model), atc.Constants(1000, k2, 1))
    assert (value, [start for start, _, _ in slots]) == (tardiness, starts)


def test_the_grid_of_dispatches_gives_a_checked_schedule_or_refuses():
    result = atc.solve(plant(6, seed=1))
    assert dueline.check(result.model, result.schedule) == []
    with pytest.raises(harness.Contradiction):
        harness.checked(result.schedule, result.objective - 1, result.status)
    with pytest.raises(harness.Refused, match="no constraints but"):
        atc.solve(plant(6, crews=True))
