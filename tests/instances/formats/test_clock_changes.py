"""Warsaw's clocks repeat 02:00 to 03:00 on 25 October 2026, and skip that hour on 29 March."""

from datetime import UTC, datetime, timedelta

import pytest
from file_samples import as_file, parse, sense

import dueline
from dueline.instances.formats import dumps, parse_time
from dueline.instances.formats.tables import times

ZONE = "Europe/Warsaw"
FIRST, SECOND = "2026-10-25 02:40+02:00", "2026-10-25 02:05+01:00"


def test_the_plan_begins_at_the_release_that_really_comes_first():
    model = parse(f"p,r\n5 min,{SECOND}\n5 min,{FIRST}\n", timezone=ZONE)
    assert model.releases == [25, 0]
    assert list(map(model.time_scale.show_time, model.releases)) == [SECOND, FIRST]


@pytest.mark.parametrize("format", ["csv", "json"])
def test_the_two_passes_of_the_hour_stay_apart_in_files(format):
    first, second = (parse("p\n5 min\n", timezone=ZONE, start=f"2026-10-25 02:30+0{k}:00") for k in (2, 1))
    assert first.time_scale != second.time_scale
    assert sense(first) != sense(second) == sense(parse(dumps(second, format)))


@pytest.mark.parametrize(
    "change", [datetime(2026, 10, 25, 1, tzinfo=UTC), datetime(2026, 3, 29, 1, tzinfo=UTC)]
)
@pytest.mark.parametrize("minutes", [-61, -30, -1, 0, 30, 59])
def test_now_is_the_coming_minute(monkeypatch, change, minutes):
    present = change + timedelta(minutes=minutes, seconds=20)

    class Clock(datetime):
        @classmethod
        def now(cls, zone):
            return present.astimezone(zone)

    monkeypatch.setattr(times, "datetime", Clock)
    model = parse("p\n5 min\n", timezone=ZONE, start="now")
    assert model.time_scale.origin.astimezone(UTC) == present + timedelta(seconds=40)
    model = parse("p\n5 min\n", timezone=ZONE, start=change - timedelta(hours=2))
    assert parse_time("now", model) == 121 + minutes


@pytest.mark.parametrize("time", ["2026-10-25 02:30", "2026-03-29 02:30"])
def test_a_schedule_must_say_which_hour_it_means(time):
    model = parse("task,p\na,5 min\n", timezone=ZONE, start="2026-03-01")
    with pytest.raises(dueline.InputError, match="add its UTC offset"):
        dueline.read_schedule(as_file(f"task,start\na,{time}\n"), model)
    with pytest.raises(dueline.InputError, match="add its UTC offset"):
        parse_time(time, model)
