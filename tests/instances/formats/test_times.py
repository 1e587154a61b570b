from datetime import datetime
from fractions import Fraction

import pytest
from file_samples import parse, refusal

from dueline.instances.formats import parse_time
from dueline.instances.time_scale import TimeScale


def dated(*dates, **options):
    return parse("p,release\n" + "".join(f'1 h,"{date}"\n' for date in dates), **options)


@pytest.mark.parametrize(
    "cell",
    ["90 min", "1.5 h", "1,5h", "1:30", "01:30:00", "1h30", "1 hour, 30 mins", "PT1H30M", "0 days 01:30:00"],
)
def test_ways_to_write_ninety_minutes(cell):
    model = parse(f"task;p\nA;{cell}\n")
    assert model.durations[0] * model.time_scale.tick_seconds == 5400


@pytest.mark.parametrize(
    "top", ["duration (h)", "Duration [hours]", "duration_h", "DurationInHours", "hours", "p\nh"]
)
def test_a_header_may_name_the_unit(top):
    model = parse(f"{top}\n1.5\n20 min\n")
    assert [model.time_scale.show_duration(p) for p in model.durations] == ["1.5 h", "0:20"]


def test_decimals_are_exact():
    model = parse("p,d,w\n0.1,0.3,1.5\n0.2,0.3,\n")
    assert (model.durations, model.dues, model.weights) == ([1, 2], [3, 3], [3, 2])
    scale = model.time_scale
    assert (scale.show_time(3), scale.amount(3)) == ("0.3", 0.3)
    assert (scale.show_objective("tardiness", 3), scale.show_objective("late-tasks", 3)) == ("0.15", "1.5")


def test_whole_numbers_are_left_alone():
    model = parse("p,d\n10,20\n30.0,40\n")
    assert (model.durations, model.time_scale.is_plain) == ([10, 30], True)


def test_a_bare_number_among_units_is_a_doubt():
    text = "p\n1.5\n90 min\n"
    assert "'1.5' needs a unit of time" in refusal(text)
    assert parse(text, time_unit="h").durations == [3, 3]
    assert "--time-unit" in refusal("p,r\n5,2026-03-02\n")
    assert "read in min" in parse("p (min),d\n5,60\n").notes[0]
    assert "number for a date" in refusal("p (min),d\n5,46083\n")
    assert "hours or minutes" in refusal("p (min)\n1:30\n")


@pytest.mark.parametrize(
    "date",
    [
        *("2026-03-17 14:30", "2026-03-17T14:30:00.000", "2026/3/17 14:30", "17.03.2026 14:30"),
        *("3/17/2026 2:30 PM", "17-Mar-26 14:30", "Tue, 17 March 2026 14:30", "Mar 17, 2026, 2:30pm"),
    ],
)
def test_ways_to_write_a_date(date):
    assert dated(date).time_scale.origin == datetime(2026, 3, 17, 14, 30)


def test_day_and_month_are_never_guessed():
    assert "--date-order" in refusal("p,r\n1 h,01/02/2026\n")
    assert "both orders" in refusal("p,r\n1 h,13/02/2026\n1 h,02/13/2026\n")
    assert "two digits" in refusal("p,r\n1 h,17/03/26\n")
    assert "not a date of the calendar" in refusal("p,r\n1 h,2026-02-30\n")
    assert dated("01/02/2026", date_order="mdy").time_scale.origin == datetime(2026, 1, 2)
    assert dated("01/02/2026", "13/02/2026").time_scale.origin == datetime(2026, 2, 1)


def test_a_date_alone_is_the_start_of_its_day():
    model = dated("2026-03-02", "2026-03-02 24:00")
    assert (model.releases, model.durations) == ([0, 1440], [60, 60])
    assert "00:00" in model.notes[0]


def test_the_plan_needs_a_start():
    text = "p,d,r\n1 h,2026-03-02 12:00,\n"
    assert "--start" in refusal(text)
    assert parse(text, start="2026-03-02T08:00").dues == [240]
    assert dated("2026-03-01 08:00", "2026-03-02 09:00", start=datetime(2026, 3, 2, 8)).releases == [0, 60]
    assert parse("p,r\n1,2\n", start="2026-03-02", time_unit="h").releases == [120]


def test_offsets_and_daylight_saving():
    night = ("2026-03-29 01:00", "2026-03-29 04:00")  # in Warsaw the clocks go from 02:00 to 03:00
    assert dated(*night).releases == [0, 180]
    assert dated(f"{night[0]}+01:00", f"{night[1]}+0200").releases == [0, 120]
    local = dated(*night, timezone="Europe/Warsaw")
    assert local.releases == [0, 120]
    assert local.time_scale.show_time(60) == "2026-03-29 03:00+02:00"
    assert "clocks change" in refusal("p,r\n1 h,2026-03-29 02:30\n", timezone="Europe/Warsaw")
    assert "--timezone" in refusal("p,r\n1 h,2026-03-02 08:00Z\n1 h,2026-03-02 09:00\n")


def test_a_typed_time_is_rounded_up_to_a_tick():
    assert parse_time("2.5", parse("p\n1\n")) == 3
    model = dated("2026-03-02 08:00")
    assert [parse_time(text, model) for text in ("2026-03-02 09:00:30", "2", "45 min")] == [61, 120, 45]


def test_lengths_are_shown_exactly():
    clock = TimeScale(Fraction(1, 7200), "h", clock=True)
    assert [clock.show_duration(n) for n in (0, -10800, 7211)] == ["0:00", "-1:30", "1:00:05.5"]
    assert TimeScale(Fraction(1, 8)).show_duration(-1) == "-0.125"
