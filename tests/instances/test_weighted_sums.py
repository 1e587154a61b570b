"""Weighted sums as users state them: in Python, in files and on the command line."""

import json
from fractions import Fraction

import pytest

import dueline
from dueline.instances.time_scale import TimeScale


def two_orders():
    """In this order the tardiness is 6, with one task late. In the other it is 3, with both late."""
    return dueline.single_machine(duration=[4, 3], due=[6, 1])


@pytest.mark.parametrize(
    "level",
    [
        {"tardiness": 3, "late-tasks": 1, "makespan": 0},
        "3*tardiness + late-tasks",
        " 2 * tardiness+late-tasks+tardiness",
    ],
)
def test_a_sum_is_one_level(level, tmp_path):
    model = two_orders()
    model.minimize(level, "makespan")
    assert str(model.objectives[0]) == "3*tardiness + late-tasks"
    assert dueline.solve(model).objectives == (11, 7)
    for name in ("sum.json", "sum.csv", "sum.xlsx"):
        dueline.write(model, tmp_path / name)
        assert dueline.read(tmp_path / name).objectives == model.objectives
    stored = json.loads((tmp_path / "sum.json").read_text())
    assert (stored["version"], stored["objectives"]) == (2, [{"tardiness": 3, "late-tasks": 1}, "makespan"])


def test_a_sum_of_one_term_is_that_objective():
    model = two_orders()
    model.minimize({"makespan": 1, "tardiness": 0})
    assert model.objectives[0] is dueline.Objective.MAKESPAN


@pytest.mark.parametrize(
    ("level", "words"),
    [
        ({"tardiness": -1}, "the factor of tardiness must be at least 0"),
        ({"tardiness": 0.5}, "the factor of tardiness must be an integer"),
        ("0.5*tardiness", "the factor of tardiness must be an integer"),
        ({"tardiness": 0}, "a factor above 0"),
        ({}, "a factor above 0"),
        ({"tardy": 0, "makespan": 1}, "unknown objective 'tardy'"),
        ("tardiness +", "write a sum like"),
        ("tardiness*3", "write a sum like"),
        (["makespan", "tardiness"], "an argument of its own"),
    ],
)
def test_a_bad_level_is_refused_and_changes_nothing(level, words):
    model = two_orders()
    with pytest.raises(dueline.ModelError, match=words):
        model.minimize("makespan", level)
    assert model.stated_objectives == ()


def test_factors_weigh_the_terms_in_the_users_units():
    """In half hours, with 1 for a late task: 3 h + 1 loses to 1.5 h + 2; with 2 for one, 5 beats 5.5."""
    model = two_orders()
    model.time_scale = TimeScale(Fraction(1, 2), "h")
    for price, shown in ((1, "3.5"), (2, "5")):
        model.minimize({"tardiness": 1, "late-tasks": price})
        assert model.time_scale.show_objective(model.objectives[0], dueline.solve(model).objective) == shown


def test_factors_that_could_overflow_are_refused():
    model = two_orders()
    model.minimize({"tardiness": 2**56, "makespan": 2**56})
    with pytest.raises(dueline.ModelError, match="beyond the limit"):
        dueline.solve(model)
