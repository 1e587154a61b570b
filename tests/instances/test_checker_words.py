"""What `check` makes of a schedule as a planner gives it, and the units in which it answers."""

from datetime import datetime
from fractions import Fraction
from random import Random

import pytest
from file_samples import as_file

import dueline
from dueline.instances.time_scale import TimeScale


def test_a_pausing_task_given_only_its_start_ends_when_its_work_is_done():
    for seed in range(200):
        random = Random(seed)
        model, down = dueline.Model(), set()
        saw = model.add_machine("saw")
        for every in random.sample([None, None, 7, 12], 3):
            first, length = random.randint(0, 20), random.randint(1, 4)
            model.add_break(saw, first, first + length, every=every)
            down.update(begin + k for begin in range(first, 999, every or 999) for k in range(length))
        duration = random.randint(1, 30)
        model.add_task("cut", duration, saw, pauses=True)
        working = [time for time in range(random.randint(0, 30), 999) if time not in down]
        schedule = dueline.read_schedule(as_file(f"task,start\ncut,{working[0]}\n"), model)
        assert schedule["cut"].end == working[duration - 1] + 1
        assert dueline.check(model, schedule) == dueline.check(model, {"cut": working[0]}) == []


def test_a_pausing_task_on_a_machine_that_never_works_again():
    model = dueline.Model()
    saw = model.add_machine("saw")
    model.add_break(saw, 2, 3, every=2)
    model.add_break(saw, 3, 4, every=2)
    model.add_task("cut", 5, saw, pauses=True)
    assert dueline.check(model, {"cut": 0}) == ["cut starts or ends in a break of saw"]


def faulty():
    model = dueline.Model()
    saw = model.add_machine("saw", no_idle=True)
    crew, steel = model.add_resource("crew", 1), model.add_consumable("steel", {9: 1})
    model.add_task("a", 2, saw, release=1, deadline=1, demands={crew: 2}, consumes={steel: 1})
    for name in "bcd":
        model.add_task(name, 2, saw)
    model.pin("b", 4)
    model.add_precedence("a", "b", 3)
    model.add_setup(saw, None, "a", 1)
    model.add_setup(saw, "a", "b", 3)
    rows = [("a", 0, 2, None), ("b", 3, 6, None), ("c", 7, 9, None), ("d", 8, 10, None)]
    return model, dueline.Schedule.from_rows(model, rows)


WORDS = [
    "a starts at {at[0]}, before its release {at[1]}",
    "a ends at {at[2]}, after its deadline {at[1]}",
    "b starts at {at[3]}, but is pinned to {at[4]}",
    "b runs for {long[3]}, but needs {long[2]}",
    "b starts at {at[3]} and a ends at {at[2]}, but the lag must be at least {long[3]}",
    "c and d overlap on saw at {at[8]}",
    "a starts at {at[0]}, but saw needs {long[1]} to set up",
    "saw needs {long[3]} to set up from a to b, but has {long[1]}",
    "saw idles for {long[1]} between b and c",
    "crew has a load of 2 at {at[0]}, but holds only 1",
    "steel is short by 1 at {at[0]}",
]
HOURS = [f"{ticks / 2:g} h" for ticks in range(9)]
DATES = [f"2027-03-01 {8 + ticks // 2:02}:{ticks % 2 * 30:02}" for ticks in range(9)]


@pytest.mark.parametrize(
    ("scale", "at", "long"),
    [
        (TimeScale(), range(9), range(9)),
        (TimeScale(Fraction(1, 2), "h"), HOURS, HOURS),
        (TimeScale(Fraction(1, 2), "h", datetime(2027, 3, 1, 8)), DATES, HOURS),
    ],
)
def test_violations_are_in_the_users_units(scale, at, long):
    model, schedule = faulty()
    model.time_scale = scale
    assert sorted(dueline.check(model, schedule)) == sorted(line.format(at=at, long=long) for line in WORDS)


def test_a_violation_off_the_calendar_is_still_reported():
    model = dueline.from_table(
        {"task": ["a"], "p": ["1 min"], "deadline": ["2027-03-02"]}, start="2027-03-01"
    )
    assert "min from the plan's start, after its deadline" in dueline.check(model, {"a": 2**50})[0]
