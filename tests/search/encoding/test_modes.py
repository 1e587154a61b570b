"""Modes, further needs and lengths that vary."""

import plants
import pytest

import dueline
from dueline import Model, ModelError, Schedule, any_of, check, mode
from dueline.instances.random_plants import plant_model


def test_random_models_agree_with_cp_sat():
    assert plants.agree_with_cp_sat(range(60), "modes") > 15


@pytest.mark.slow
def test_tiny_models_agree_with_enumeration():
    assert plants.agree_with_enumeration(range(25), "modes") > 3


def test_random_models_survive_json(tmp_path):
    plants.survive_json(range(60), tmp_path, "modes")


def test_reasons_are_sound():
    assert {"timetable", "linear"} <= plants.audited(range(120), "modes")


def workshop():
    model = Model()
    for name in ("press", "jig", "P1", "P2", "P3"):
        model.add_machine(name)
    model.add_resource("crew", 2)
    skills = [any_of(["P1", "P2"]), any_of(["P2", "P3"])]
    model.add_task(
        "A",
        modes=[mode(2, "press", needs=["jig"], name="quick"), mode((4, 6), demands={"crew": 2}, name="slow")],
    )
    model.add_task("B", 3, "press", needs=skills)
    return model


@pytest.mark.parametrize(
    ("a", "b", "fault"),
    [
        (("A", 0, 2, "press", "quick"), ("B", 2, 5, None, None, ["P1", "P2"]), None),
        (("A", 0, 5, None), ("B", 0, None, None, None, ["P2", "P3"]), None),
        (
            ("A", 0, 7, None, "slow"),
            ("B", 0, 3, None, None, ["P1", "P3"]),
            "A runs for 7, but needs at most 6",
        ),
        (
            ("A", 0, 3, None, "slow"),
            ("B", 0, 3, None, None, ["P1", "P3"]),
            "A runs for 3, but needs at least 4",
        ),
        (
            ("A", 0, 2, "jig", "quick", ["press"]),
            ("B", 2, 5, None, None, ["P1", "P2"]),
            "A runs in mode quick on jig, which the model does not allow",
        ),
        (
            ("A", 0, 4, None),
            ("B", 0, 3, None, None, ["P1", "jig"]),
            "B holds P1 and jig, but needs 1 of P1 and P2, and 1 of P2 and P3",
        ),
        (("A", 0, 4, None), ("B", 0, 3, None, None, ["P2", "P2"]), "B holds P2 and P2, but needs"),
    ],
)
def test_the_checker_judges_modes_and_extras(a, b, fault):
    model = workshop()
    faults = check(model, Schedule.from_rows(model, [a, b]))
    assert [found[: len(fault or "")] for found in faults] == [fault] * (fault is not None)


def test_an_extra_serves_one_task_at_a_time():
    model = workshop()
    model.add_task("C", 2, "jig")
    rows = [("A", 0, 2, "press", "quick"), ("B", 2, 5, None, None, ["P1", "P2"]), ("C", 1, 3, None)]
    assert check(model, Schedule.from_rows(model, rows)) == ["A and C overlap on jig at 1"]


@pytest.mark.parametrize("skills", [3, 9])
def test_no_one_meets_two_needs(skills):
    """Each skill has its own specialist but the last two, which only one person has between them."""
    model = Model()
    people = [model.add_machine(f"P{n}") for n in range(skills)]
    needs = [any_of(people[n:]) for n in range(skills - 1)]
    model.add_task("fits", 2, needs=[*needs, people[-1]])
    assert set(dueline.solve(model).schedule["fits"].extras) == set(people)
    model.add_task("short", 2, needs=[*needs[:-1], people[-1], any_of(people[-1:])])
    assert dueline.solve(model).conflict.tasks == ("short",)


def test_a_shortage_of_people_is_proved_without_trying_who_goes_where():
    model = Model()
    people = [model.add_machine(f"P{n}") for n in range(20)]
    for n in range(12):
        model.add_task(f"T{n}", 5, needs=[any_of(people, 6)])
    result = dueline.solve(model)
    assert (result.status, result.objective) == ("optimal", 4 * 5)


def test_replanning_keeps_the_mode_and_the_people_of_a_task_that_has_begun():
    model = workshop()
    rows = [("A", 0, 5, None, "slow"), ("B", 0, 3, None, None, ["P2", "P3"])]
    today = workshop()
    today.add_task("rush", 1, "P3")
    today.replan(Schedule.from_rows(model, rows), now=1)
    schedule = dueline.solve(today).schedule
    assert (schedule["A"].mode, schedule["rush"].start) == ("slow", 3)


def test_workers_pass_on_modes_and_extras():
    model = Model()
    people = [model.add_machine(f"P{n}") for n in range(5)]
    for n in range(14):
        fast, slow = (
            mode(3 + n % 4, needs=[any_of(people, 3)]),
            mode(7 + n % 5, needs=[any_of(people[n % 3 :])]),
        )
        model.add_task(f"T{n}", modes=[fast, slow])
    assert check(model, dueline.solve(model, 1, workers=2).schedule) == []


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"duration": (3, 2)}, "the greatest duration of task 'X' must be at least 3, not 2"),
        ({"duration": (1, 2, 3)}, r"must be an integer or a \(least, greatest\) pair"),
        ({"duration": 1, "modes": [mode(1)]}, "either in modes= or outside"),
        ({"modes": []}, "at least one"),
        ({"modes": mode(1)}, "the modes of task 'X' must be a list"),
        ({"modes": [3]}, "mode 1 of task 'X' must be made by dueline.mode"),
        ({"modes": [mode(1, name="2"), mode(2)]}, "each with a name of its own"),
        ({"modes": [mode(1), mode(1, cost=-1)]}, "the cost of mode 2 of task 'X' must be at least 0"),
        ({"modes": [mode(1, demands={"crow": 1})]}, "unknown resource 'crow'"),
        ({"duration": 1, "needs": [any_of(4)]}, "the candidates in a need of task 'X' must be a list"),
        ({"duration": 1, "needs": "jig"}, "the needs of task 'X' must be a list"),
        ({"duration": 1, "needs": [any_of("P1")]}, "the candidates in a need of task 'X' must be a list"),
        ({"duration": 1, "needs": [any_of(["P1", "P2"], 3)]}, r"is for 3 of \[P1, P2\], but has only 2"),
        ({"duration": 1, "machine": "jig", "needs": ["jig"]}, "jig is its own machine"),
    ],
)
def test_a_mistake_is_refused_and_leaves_no_trace(arguments, message):
    model = workshop()
    with pytest.raises(ModelError, match=message):
        model.add_task("X", **arguments)
    assert model.names == ["A", "B"] and model.detailed == {0, 1}


@pytest.mark.parametrize("draw", ["modes", "calendars", "released crews"])
def test_local_search_keeps_every_constraint_that_it_takes(draw):
    """`solve` has the checker judge each schedule, and raises if one is wrong."""
    models = [plant_model(seed, always=[draw]) for seed in range(150)]
    taken = [m for m in models if "local-search" in {algorithm.name for algorithm in dueline.algorithms(m)}]
    assert sum(dueline.solve(m, algorithm="local-search").schedule is not None for m in taken) > 20


def test_a_crew_that_pauses_release_is_still_shared_by_dispatching():
    model = Model()
    crew = model.add_resource("crew", 1)
    for name in "AB":
        model.add_task(name, 3, demands={crew: 1}, pauses=True)
    model.add_break(model, 10, 12)
    model.release_in_pauses(crew)
    assert dueline.solve(model, algorithm="dispatch").objective == 6


@pytest.mark.parametrize(
    ("extras", "message"), [("P1", "must be a list"), (["P1", "jig"], "cannot run with P1 and jig")]
)
def test_a_pin_with_extras_that_do_not_fit_is_refused(extras, message):
    with pytest.raises(ModelError, match=message):
        workshop().pin("B", 0, extras=extras)
