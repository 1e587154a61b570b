"""Calendars of people, crews and tasks, and what breaks mean for lengths that vary."""

import io
import json
from itertools import combinations
from random import Random

import plants
import pytest

import dueline
from dueline.engine.vectors import INFINITY
from dueline.instances.downtime import Break, downtime, longest_pause, span_of_work
from dueline.instances.formats import dumps
from dueline.propagators.calendar import Calendar


def best(model):
    """The optimum, on which both solvers agree; None if there is no schedule."""
    ours, theirs = (plants.values_of(dueline.solve(model, algorithm=name)) for name in ("auto", "cp-sat"))
    assert ours == theirs
    return ours and ours[0]


def faults(model, start, end):
    return dueline.check(model, dueline.Schedule.from_rows(model, [("A", start, end, None)]))


def test_a_crew_that_is_away_stops_the_tasks_that_demand_it():
    for pauses, makespan in ((False, 7 + 4), (True, 2 + 4 + 2)):
        model = dueline.Model()
        crew = model.add_resource("crew", 2)
        for name in "AB":
            model.add_task(name, 4, model.add_machine(name), release=2, demands={crew: 1}, pauses=pauses)
        model.add_task("alone", 8)
        model.add_break("crew", 5, 7)
        assert best(model) == makespan


def test_only_the_mode_that_demands_the_crew_has_its_breaks():
    model = dueline.Model()
    crew = model.add_resource("crew", 1)
    model.add_break(crew, 1, 9)
    model.add_task("A", modes=[dueline.mode(2, demands={crew: 1}), dueline.mode(6)])
    assert best(model) == 6


def test_a_name_is_a_machine_first_then_a_resource_then_a_task():
    model = dueline.Model()
    model.add_machine("x")
    crew = model.add_resource("x", 1)
    model.add_task("x", 2, demands={crew: 1})
    model.add_break("x", 0, 5)
    assert best(model) == 2
    model.add_break(crew, 0, 3)
    assert best(model) == 5
    model.add_break(model.task("x"), 4, 6)
    assert best(model) == 8


def test_one_calendar_for_several_tasks_or_for_all():
    model = dueline.Model()
    model.add_shifts(model, [(6, 14)], every=24)
    tasks = [model.add_task(name, 10, pauses=True) for name in "ABC"]
    assert best(model) == 24 + 6 + 2
    model.add_break(tasks[:2], 30, 31)
    assert best(model) == 24 + 7 + 2
    document = json.loads(dumps(model))
    assert document["version"] == 2 and {"tasks": ["A", "B"], "start": 30, "end": 31} in document["breaks"]
    assert best(dueline.read(io.StringIO(dumps(model)), format="json")) == 33


def test_chosen_people_work_only_when_all_of_them_do():
    model = dueline.Model()
    shifts = [(0, 8), (6, 14), (10, 18)]
    people = [model.add_machine(f"P{n}") for n in range(60)]
    for at, shift in enumerate(shifts):
        model.add_shifts(people[at::3], [shift], every=24)
    model.add_task("A", 5, needs=[dueline.any_of(people[:3], 2)], pauses=True)
    assert best(model) == 24 + 10 + 1  # the last two share 4 hours a day, and the first two only 2
    model.add_task("B", 8, needs=[dueline.any_of(people, 10)], release=1, deadline=14)
    assert best(model) == 35


@pytest.mark.parametrize("pauses", [False, True])
@pytest.mark.parametrize("chosen", [False, True])
def test_calendars_that_never_meet_are_infeasible_however_far_the_horizon(pauses, chosen):
    model = dueline.Model()
    people = [model.add_machine(name) for name in "PQR"]
    for at, person in enumerate(people):
        model.add_shifts(person, [(8 * at, 8 * at + 8)], every=24)
    model.add_task("A", 2, needs=[dueline.any_of(people, 2)] if chosen else people[:2], pauses=pauses)
    model.add_task("far off", 1, release=10**12)
    result = dueline.solve(model)
    assert result.status == "infeasible" and "P with breaks" in str(result.conflict)


def lone_task(duration, **how):
    model = dueline.Model()
    model.add_break(model.add_task("A", duration, **how), 4, 7)
    return model


def test_a_range_is_of_working_time():
    model = lone_task((2, 3), pauses=True)
    allowed = {end for end in range(2, 12) if not faults(model, 2, end)}
    assert allowed == {4, 8}
    assert faults(model, 2, 9) == ["A runs for 4, but needs at most 3"]
    assert faults(lone_task((2, 9)), 2, 8) == ["A runs during a break of A"]


def test_a_task_that_idles_works_first_and_then_ends_anywhere():
    for pauses, starts in ((False, {0, 1, 2, 7}), (True, {0, 1, 2, 3, 7})):
        model = lone_task(2, idles=True, pauses=pauses)
        assert {start for start in range(8) if not faults(model, start, 10)} == starts
        assert {end for end in range(2, 9) if not faults(model, 2, end)} == {4, 5, 6, 7, 8}
        model.pin(model.add_task("B", 1), 5)
        model.add_precedence("A", "B", max_lag=0)
        assert best(model) == 6


def test_a_conflict_names_whose_breaks_they_are():
    model = dueline.Model()
    crew, lathe = model.add_resource("crew", 1), model.add_machine("lathe")
    model.add_shifts(crew, [(0, 8)], every=24)
    model.add_shifts(lathe, [(6, 14)], every=24)
    model.add_task("A", 3, lathe, demands={crew: 1})
    assert "fits no gap that the breaks of lathe and crew leave" in str(dueline.solve(model).conflict)


@pytest.mark.parametrize(
    ("whose", "complaint"),
    [(["A", "nobody"], "unknown machine 'nobody'"), ([], "at least one"), (dueline.Model(), "or this model")],
)
def test_a_refused_calendar_leaves_no_trace(whose, complaint):
    model = dueline.Model()
    model.add_task("A", 1)
    with pytest.raises(dueline.ModelError, match=complaint):
        model.add_break(whose, 0, 5)
    assert best(model) == 1


def test_a_union_that_takes_too_long_to_repeat_is_refused():
    model = dueline.Model()
    task = model.add_task("A", 1, model.add_machine("M"))
    model.add_break("M", 0, 1, every=999_983)
    model.add_break(task, 0, 1, every=1_000_003)
    with pytest.raises(dueline.ModelError, match="breaks of 'M' and 'A' settle into one pattern"):
        dueline.solve(model)


def random_breaks(random):
    starts = [random.randint(-5, 12) for _ in range(random.randint(0, 2))]
    return [Break(start, start + random.randint(1, 5), random.choice((None, 6, 12))) for start in starts]


def test_the_bound_on_pauses_holds_for_every_union():
    for random in map(Random, range(60)):
        sure, *options = (random_breaks(random) for _ in range(4))
        bound = longest_pause(sure, options)(7)
        for team in (team for size in range(4) for team in combinations(options, size)):
            union = [pause for breaks in (sure, *team) for pause in breaks]
            if downtime(union, 24, 36) < 12:
                assert max(span_of_work(union, start, 7) for start in range(24, 36)) <= 7 + bound


def test_the_nearest_break_is_found_in_both_directions():
    for random in map(Random, range(40)):
        breaks = random_breaks(random) + random_breaks(random)
        calendar, down = Calendar(breaks), [t for t in range(-10, 130) if downtime(breaks, t, t + 1)]
        for time in range(-10, 100):
            assert calendar.next_down(time) == min((t for t in down if t >= time), default=INFINITY)
            assert calendar.previous_down(time) == max((t for t in down if t <= time), default=-INFINITY)


def test_random_calendars(tmp_path):
    draws = "modes", "calendars"
    assert plants.agree_with_cp_sat(range(20), *draws)
    assert plants.agree_with_enumeration(range(12), "calendars")
    assert "breaks" in plants.audited(range(25), *draws)
    plants.survive_json(range(10), tmp_path, *draws)


def test_tasks_share_a_batch_on_a_machine_with_breaks():
    model = dueline.Model()
    oven = model.add_machine("oven", batch=2)
    model.add_break(oven, 1, 3)
    for name in "AB":
        model.add_task(name, 4, oven, family="loaves")
    assert best(model) == 3 + 4
