"""The page in a real browser, used with the mouse and the keyboard."""

import os
import shutil

import pytest
from browser import Browser
from chart_samples import HOSTILE, hostile, queue, shop

import dueline
from dueline.charts import plot_front
from dueline.charts.text import printable

pytestmark = pytest.mark.slow
SHIFT = 8
RANGES = "['xaxis', 'xaxis2', 'xaxis3'].map((axis) => plot.layout[axis].range)"
LABELS = "[...document.querySelectorAll('.label')].map((node) => node.textContent)"


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    executable = shutil.which("chromium") or shutil.which("chromium-browser")
    if executable is None or os.name != "posix":
        pytest.skip("needs chromium on PATH, on Linux or macOS")
    browser = Browser(executable, tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture
def show(browser, tmp_path):
    file = tmp_path / "plan.html"

    def show(result):
        dueline.gantt(result, file)
        browser.open(file)

    yield show
    assert browser.errors() == []
    requests = {event["request"]["url"] for event in browser.heard("Network.requestWillBeSent")}
    assert {url for url in requests if not url.startswith("data:")} == {file.as_uri()}


def hover(browser, label):
    browser.mouse("Moved", *browser.middle(".label", label))
    browser.wait_for("document.querySelector('.hovertext')")
    return browser.texts(".hovertext .line")


def test_hover_zoom_and_legend(browser, show):
    show(shop(dated=True))
    legend = {
        "Late",
        "Setup",
        "Break",
        "Window",
        "Due",
        "Deadline",
        "Critical path",
        "In use",
        "Best",
        "Bound",
    }
    assert legend <= set(browser.texts("#plot text"))

    # Our script places the label and Plotly the bar, so this also shows that they agree on dates.
    lines = hover(browser, "bolt coat")
    assert lines[0] == "bolt coat"
    assert {"start: 2026-03-02 22:00", "late by 4 h", "on the critical path"} <= set(lines)
    assert browser.texts(".guide") == ["release", "due"]

    (left, y), (right, _) = browser.middle(".label", "bolt turn"), browser.middle(".label", "bolt coat")
    browser.drag(left, y, right)
    browser.wait_for(f"{LABELS}.join() === 'bolt turn,bolt coat,lathe,paint'")
    zoomed = browser.evaluate(RANGES)
    assert zoomed[0] == zoomed[1] == zoomed[2]
    assert [end[:13] for end in zoomed[0]] == ["2026-03-02 20", "2026-03-02 23"]

    browser.drag(left, y, left + 300, modifiers=SHIFT)
    browser.wait_for("plot.layout.xaxis.range[0] < '2026-03-02 20'")
    assert browser.evaluate(RANGES)[0][1][:13] == "2026-03-02 22"

    browser.click(*browser.middle("button", "Show all"))
    browser.wait_for(f"{LABELS}.includes('axle cut')")
    browser.click(*browser.middle("#plot text", "Late"))
    browser.wait_for(f"!{LABELS}.includes('bolt coat')")


def test_names_stay_text(browser, show):
    show(hostile())
    names = [printable(name) for name in HOSTILE]
    assert browser.evaluate("document.title") == HOSTILE[0]
    assert set(names) <= set(browser.texts(".label")) & set(browser.texts("h2"))
    assert {f"{name}." for name in names[2:]} <= set(browser.texts(".ytick"))
    assert hover(browser, names[2])[:2] == [names[2], f"job: {names[2]}"]
    assert browser.evaluate("document.images.length") == 0


def test_one_of_five_thousand_tasks_can_be_found_and_read(browser, show):
    result = queue(5000)
    show(result)
    assert browser.evaluate("document.querySelectorAll('.xy .bars .point').length") == 5000
    browser.enter("#find", "4321")
    browser.wait_for("document.querySelector('.found')")
    assert f"start: {result.schedule['4321'].start}" in hover(browser, "4321")


def test_a_front_shows_its_values_on_hover(browser, tmp_path):
    plot_front(["makespan", "<i>crew"], [(10, 9), (11, 4)], tmp_path / "front.html")
    browser.open(tmp_path / "front.html")
    browser.mouse("Moved", *browser.middle(".point", ""))
    browser.wait_for("document.querySelector('.hovertext')")
    assert browser.texts(".hovertext .line") == ["Point 1", "makespan: 10", "<i>crew: 9"]
