"""The files that `gantt` and `plot_front` write, and what a notebook shows."""

import json
import re
import subprocess
import sys
from html.parser import HTMLParser
from xml.etree import ElementTree

import attrs
import pytest
from chart_samples import HOSTILE, hostile, result_of, shop

import dueline
from dueline.charts import colors, plot_front
from dueline.charts.front_chart import front_chart
from dueline.charts.text import printable, shortened


def svg_texts(content):
    return {node.text for node in ElementTree.fromstring(content).iterfind(".//{*}text")}


def tags_of(html):
    tags, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, _: tags.append(tag)
    parser.feed(html)
    return tags


def test_an_svg_holds_names_and_dates_as_text_and_is_the_same_each_time(tmp_path):
    for name in "a.svg", "b.SVG":
        dueline.gantt(shop(dated=True), tmp_path / name)
    content = (tmp_path / "a.svg").read_bytes()
    assert {"Week 10", "lathe", "axle cut", "Critical path", "crew", "Tue 03 Mar"} <= svg_texts(content)
    assert content == (tmp_path / "b.SVG").read_bytes()


def test_a_png_is_red_only_where_a_task_is_late(tmp_path):
    from matplotlib.colors import to_rgb
    from matplotlib.image import imread

    def red_pixels(due):
        model = dueline.single_machine(duration=[5], due=[due])
        dueline.gantt(result_of(model, [("1", 0)]), str(tmp_path / "plan.png"))
        pixels = imread(tmp_path / "plan.png")[..., :3]
        return (abs(pixels - to_rgb(colors.LATE[0])).max(axis=2) < 0.01).sum()

    assert red_pixels(due=5) == 0
    assert red_pixels(due=4) > 10_000


@pytest.mark.filterwarnings("error")
def test_names_stay_text_in_pictures_whatever_the_users_settings(tmp_path):
    import matplotlib

    with matplotlib.rc_context({"text.usetex": True}):
        dueline.gantt(hostile(), tmp_path / "plan.svg")
        assert matplotlib.rcParams["text.usetex"]
    texts = svg_texts((tmp_path / "plan.svg").read_bytes())
    assert {shortened(printable(name), 60) for name in HOSTILE} <= texts


def test_names_add_no_element_to_the_page(tmp_path):
    dueline.gantt(hostile(), tmp_path / "plan.html")
    page = (tmp_path / "plan.html").read_text("utf-8")
    tags = tags_of(page)
    assert tags.count("script") == 3
    assert not {"img", "b"} & set(tags)
    figure = re.search('id="figure" type="application/json">(.*)</script>', page)[1]
    assert "<" not in figure
    assert HOSTILE[0] in [panel["title"] for panel in json.loads(figure)["panels"]]


@pytest.mark.parametrize("name", ["plan.html", "plan.svg"])
@pytest.mark.parametrize("durations", [[], [0]])
def test_a_schedule_that_takes_no_time_is_drawn(tmp_path, name, durations):
    model = dueline.single_machine(duration=durations)
    dueline.gantt(result_of(model, [(task, 0) for task in model.tasks]), tmp_path / name)
    assert "Machines" in (tmp_path / name).read_text("utf-8")


@pytest.mark.parametrize(("status", "cause"), [("infeasible", "infeasible"), ("unknown", "search stopped")])
def test_a_result_without_a_schedule_is_refused_and_the_old_file_kept(tmp_path, status, cause):
    (tmp_path / "plan.html").write_text("yesterday")
    result = dueline.Result(model=dueline.Model(), status=dueline.Status(status))
    with pytest.raises(dueline.ModelError, match=f"no schedule to draw: .*{cause}"):
        dueline.gantt(result, tmp_path / "plan.html")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["yesterday"]


def test_bad_arguments_are_named(tmp_path):
    with pytest.raises(dueline.InputError, match=r"plan\.pdf.*\.html, \.svg or \.png"):
        dueline.gantt(shop(), tmp_path / "plan.pdf")
    with pytest.raises(dueline.InputError, match="nowhere"):
        dueline.gantt(shop(), tmp_path / "nowhere" / "plan.html")
    with pytest.raises(dueline.ModelError, match="not a Schedule"):
        dueline.gantt(shop().schedule, tmp_path / "plan.html")
    with pytest.raises(dueline.ModelError, match="no points"):
        plot_front(["a", "b"], [], tmp_path / "front.svg")
    with pytest.raises(dueline.ModelError, match="a value for each"):
        plot_front(["a", "b"], [(1, 2, 3)], tmp_path / "front.svg")
    assert list(tmp_path.iterdir()) == []


def test_a_front_is_a_staircase_through_its_points(tmp_path):
    points = [(14, 1), (10, 9), (11, 4)]
    line, marks = front_chart(["makespan", "peak"], points).panels[0].layers
    assert line.items == [(0, 0), (1, 0), (1, -5), (4, -5), (4, -8)]
    assert marks.items[1].details[1:] == ("makespan: 11", "peak: 4")
    plot_front(["makespan", "$crew$", "power"], [(*point, 70) for point in points], tmp_path / "front.svg")
    texts = svg_texts((tmp_path / "front.svg").read_bytes())
    assert {"makespan", "$crew$", "power", "10", "14", "9", "70"} <= texts


def test_a_notebook_shows_the_chart_or_the_conflict():
    assert "axle cut" in svg_texts(shop()._repr_html_())
    conflict = dueline.Conflict(("<b>",), True, "<b> cannot end by 3")
    html = attrs.evolve(
        shop(), schedule=None, status=dueline.Status.INFEASIBLE, conflict=conflict
    )._repr_html_()
    assert "infeasible" in html
    assert "&lt;b&gt; cannot end by 3" in html


def test_the_terminal_chart_loads_no_charting_library():
    code = "import sys, dueline.charts.terminal; print(*{'matplotlib', 'plotly', 'numpy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == []
