import io
from datetime import datetime
from fractions import Fraction

import pytest
from chart_samples import hostile, job_shop, queue, result_of, shop
from rich.cells import cell_len
from rich.console import Console

import dueline
from dueline.charts import terminal_gantt
from dueline.charts.timeline import round_times
from dueline.instances.time_scale import TimeScale


def printed(result, width, encoding="utf-8"):
    file = io.TextIOWrapper(io.BytesIO(), encoding)
    Console(file=file, width=200, color_system=None).print(terminal_gantt(result, width))
    file.seek(0)
    return file.read().splitlines()


def test_two_cells_for_each_unit_of_time():
    assert printed(shop(), 44) == [
        "saw   axle███▉bolt█▉",
        "lathe         axle█▉····axle█▉≈≈bolt▒▒",
        "paint ≈≈≈≈cog coat█▉                  bolt▒▒",
        "      ┬─────────┬─────────┬─────────┬───────",
        "      0         5         10        15",
        "      ▒▒ late   ≈≈ setup   ·· break",
    ]


@pytest.mark.parametrize("width", [5, 30, 81])
def test_no_line_is_wider_than_asked(width):
    for result in shop(dated=True), hostile(), queue(500), job_shop(3, 30):
        assert max(map(cell_len, printed(result, width))) == width


def test_names_stay_text():
    text = "\n".join(printed(hostile(), 120))
    assert "[red]on[/blue]█" in text
    assert "\\x1b[2J\\x07\\n\\ud800█" in text


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_a_terminal_without_unicode_gets_ascii(encoding):
    assert printed(shop(), 44, encoding)[1] == "lathe         axle#]....axle#]~~bolt!!"
    assert "?" in printed(hostile(), 80, encoding)[6]


def test_a_short_late_task_is_not_hidden_by_its_neighbours():
    model = dueline.single_machine(duration=[1000, 1, 1000], due=[1000, 1000, 9000])
    line = printed(result_of(model, dueline.Schedule.from_order(model, range(3))), 28)[0]
    assert line == "machine 1████████▉▒3███████▉"


def test_further_machines_are_counted():
    assert "and 6 more rows" in printed(job_shop(3, 30), 80)[24]


def test_the_axis_is_marked_at_times_that_are_round_to_the_user():
    assert list(round_times(TimeScale(), -7, 33, 5)) == [0, 10, 20, 30]
    assert list(round_times(TimeScale(Fraction(1, 4), "h"), 1, 17, 5)) == [4, 8, 12, 16]
    minutes = TimeScale(Fraction(1), "min", datetime(2026, 3, 2, 6, 20))
    assert [minutes.show_time(time)[-5:] for time in round_times(minutes, 0, 700, 4)] == [
        "09:00",
        "12:00",
        "15:00",
        "18:00",
    ]
