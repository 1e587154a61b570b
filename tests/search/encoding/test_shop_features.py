"""One small model for each feature, with its optimum argued."""

import pytest

import dueline


@pytest.fixture(params=["auto", "learning", "cp-sat"])
def best(request):
    def solve(model):
        result = dueline.solve(model, algorithm=request.param)
        assert result.status == "optimal"
        return result

    return solve


def shop(*machines):
    model = dueline.Model()
    for name in machines:
        model.add_machine(name)
    return model


def test_a_task_of_length_0_uses_no_resource(best):
    model = shop()
    model.add_task("A", 0, demands={model.add_resource("crew", 1): 2})
    assert best(model).objective == 0


def test_long_tasks_on_a_resource_cost_nothing_for_their_length(best):
    model = shop()
    crew = model.add_resource("crew", 2)
    for name in "ABC":
        model.add_task(name, 10**9, demands={crew: 1})
    assert best(model).objective == 2 * 10**9


def test_a_slow_machine_may_stay_unused(best):
    model = shop("M1", "M2")
    model.add_chain([model.add_task(name, machines={"M1": 2, "M2": 5}) for name in "AB"])
    result = best(model)
    assert result.objective == 4
    assert {slot.machine.name for slot in result.schedule.values()} == {"M1"}


def without_triangle_inequality(model):
    for before in "ABC":
        for after in "ABC":
            model.add_setup("M", before, after, 1 if before + after in ("AB", "BC") else 10)


def test_setups_count_between_neighbours_only(best):
    model = shop("M")
    for name in "ABC":
        model.add_task(name, 1, "M")
    without_triangle_inequality(model)
    assert best(model).objective == 5


def test_a_setup_is_not_skipped_through_a_task_on_another_machine(best):
    model = shop("M", "other")
    model.add_task("A", 1, "M")
    model.add_task("B", machines={"M": 50, "other": 1})
    model.add_task("C", 1, "M")
    without_triangle_inequality(model)
    assert best(model).objective == 1 + 10 + 1


def test_an_initial_setup_applies_to_the_first_task_only(best):
    model = shop("M")
    model.add_task("A", 1, "M", family="dark")
    model.add_task("B", 1, "M", family="light")
    model.add_setup("M", None, "dark", 9)
    model.add_setup("M", None, "light", 2)
    assert best(model).objective == 2 + 1 + 1


def test_empty_things_are_trivially_optimal(best):
    model = shop("idle")
    model.add_job("nothing", due=3)
    assert (best(model).objective, len(best(model).schedule)) == (0, 0)
    model.add_task("A", 2, due=1)
    assert best(model).objective == 1


@pytest.mark.parametrize(("pauses", "end"), [(False, 24 + 6 + 5), (True, 24 + 6 + 3)])
def test_a_task_avoids_or_pauses_over_the_night(best, pauses, end):
    model = shop("M")
    model.add_shifts("M", [(6, 14)], every=24)
    model.add_task("A", 5, "M", release=12, pauses=pauses)
    assert best(model).objective == end


def test_no_idling_delays_the_first_task(best):
    model = shop()
    line = model.add_machine("line", no_idle=True)
    first = model.add_task("A", 2, line)
    model.add_task("B", 3, line, release=10)
    assert best(model).schedule[first].start == 8


def test_a_consumable_waits_for_its_delivery(best):
    model = shop()
    model.add_consumable("steel", {0: 3, 7: 2})
    model.add_task("short", 1, consumes={"steel": 2})
    model.add_task("long", 6, consumes={"steel": 3})
    assert best(model).objective == 7 + 1


def test_objectives_in_order_of_priority(best):
    model = shop("M")
    model.add_task("A", 4, "M", due=20)
    model.add_task("B", 1, "M", release=1, due=2)
    model.minimize("makespan", "max-lateness")
    assert best(model).objectives == (5, 3)
    model.minimize("max-lateness", "makespan")
    assert best(model).objectives == (0, 6)


def test_replanning_keeps_what_has_begun(best):
    yesterday = dueline.single_machine(duration=[4, 3], due=[4, 7], names="AB")
    today = dueline.single_machine(duration=[4, 3, 1], due=[4, 7, 1], names="ABC")
    today.replan(dueline.solve(yesterday).schedule, now=2)
    assert {task.name: slot.start for task, slot in best(today).schedule.items()} == {"A": 0, "C": 4, "B": 5}


def test_deliveries_may_add_up_to_more_than_64_bits():
    model = shop()
    model.add_consumable("air", dict.fromkeys(range(1, 200), 2**56))
    model.add_task("A", 1, consumes={"air": 1})
    assert dueline.solve(model, algorithm="dichotomy", branching=lambda store: None).objective == 2


def test_a_calendar_without_a_short_pattern_is_refused_before_the_search():
    model = shop("M")
    for period in (10007, 10009, 10037):
        model.add_break("M", 0, 1, every=period)
    model.add_task("A", 5, "M", pauses=True)
    with pytest.raises(dueline.ModelError, match="breaks of 'M' settle into one pattern only after"):
        dueline.solve(model)
