import os
import stat

import openpyxl
import pytest
from enumeration import optimum
from file_samples import EXAMPLES, LAYOUTS, as_file, parse, sense

import dueline
from dueline.instances.formats import MODEL_FORMATS, atomic_write, dumps
from dueline.instances.random_models import random_model

NAMES = [
    "=SUM(A1)",
    "'=x",
    "+1",
    "-",
    "@a",
    "007",
    "#12",
    "# b",
    "a,b",
    'say "x"',
    " pad ",
    "pad",
    "a\nb",
    "é\x1b[1m",
]
SCALED = {
    "plain": "task,p,d\na,3,5\nb,72057594037927,1\n",
    "decimals": "task,p,d\na,1.125,5\nb,2,1\n",
    "thirds": "task,hours\na,20 min\nb,1\n",
    "clock": "task,p\na,0:20\nb,25:00:01\n",
    "dates": "task,p,r,d\na,90 min,2026-03-02 08:00,2026-03-03\nb,1 h,2026-03-02 08:00:01,\n",
    "zone": "# timezone: Europe/Warsaw\ntask,p,r\na,90 min,2026-10-25 01:00\nb,1 h,2026-10-25 01:00\n",
}


def in_order(model):
    schedule = dueline.Schedule.from_order(model, range(model.size))
    return dueline.Result(model=model, status=dueline.Status.FEASIBLE, schedule=schedule)


@pytest.mark.parametrize("suffix", ["csv", "tsv", "xlsx", "json"])
@pytest.mark.parametrize("scale", [*SCALED, "names"])
def test_a_schedule_is_read_back_exactly(tmp_path, scale, suffix):
    model = (
        parse(SCALED[scale])
        if scale in SCALED
        else dueline.single_machine(duration=[1] * len(NAMES), names=NAMES)
    )
    result, path = in_order(model), tmp_path / f"plan.{suffix}"
    dueline.write(result, path)
    back = dueline.read_schedule(path, model)
    assert (back.starts, back.ends, back.skipped) == (result.schedule.starts, result.schedule.ends, set())


@pytest.mark.parametrize("suffix", ["csv", "tsv", "xlsx", "json"])
@pytest.mark.parametrize("scale", SCALED)
def test_a_model_keeps_its_units(tmp_path, scale, suffix):
    model, path = parse(SCALED[scale]), tmp_path / f"model.{suffix}"
    dueline.write(model, path)
    assert sense(dueline.read(path)) == sense(model)


def test_names_stay_text_in_spreadsheets(tmp_path):
    result = in_order(dueline.single_machine(duration=[1, 1], names=["=SUM(A1)", "007"]))
    assert dumps(result, "csv") == "task,start,end,machine\n'=SUM(A1),0,1,machine\n007,1,2,machine\n"
    dueline.write(result, tmp_path / "plan.xlsx")
    cells = openpyxl.load_workbook(tmp_path / "plan.xlsx")["schedule"]["A"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [("=SUM(A1)", "s"), ("007", "s")]
    assert parse(dumps(result.model, "csv")).names == ["=SUM(A1)", "007"]


def test_a_result_is_in_the_users_dates():
    assert dumps(in_order(parse(SCALED["dates"])), "csv").splitlines()[:2] == [
        "task,start,end,machine,due,lateness",
        "a,2026-03-02 08:00,2026-03-02 09:30,machine,2026-03-03 00:00,-870 min",
    ]


def test_yesterdays_schedule_fits_todays_model():
    saved = dumps(in_order(parse("task,p,r\nold,90 min,2026-03-02 08:00\nb,1 h,2026-03-02 08:00\n")))
    today = parse("task,p,r\nb,1 h,2026-03-02 09:00\nnew,1 h,2026-03-02 09:00\n")
    with pytest.raises(dueline.InputError, match="no task 'old'"):
        dueline.read_schedule(as_file(saved), today)
    schedule = dueline.read_schedule(as_file(saved), today, ignore_unknown=True)
    assert (schedule["b"].start, schedule.skipped) == (30, {1})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("task,start\na,0\na,3\n", "line 3, column 'task': 'a' is scheduled twice"),
        ("task,start\na,0.5\n", "falls between the steps"),
        ("task,start\na,2026-03-02\n", "is a date, but"),
        ("task,start,machine\na,0,lathe\n", "no machine 'lathe'"),
        ('{"status": "infeasible", "schedule": null}', "holds no schedule"),
    ],
)
def test_a_faulty_schedule(text, message):
    with pytest.raises(dueline.InputError, match=message):
        dueline.read_schedule(as_file(text), parse(SCALED["plain"]))


@pytest.mark.parametrize("layout", sorted(LAYOUTS.keys() & MODEL_FORMATS))
def test_each_layout_is_written_so_that_it_is_detected(layout):
    model = parse(LAYOUTS[layout])
    assert sense(parse(dumps(model, layout)), named=False) == sense(model, named=False)


@pytest.mark.slow
def test_a_conversion_keeps_the_optimum_or_is_refused(tmp_path):
    path, written = tmp_path / "model", dict.fromkeys(MODEL_FORMATS, 0)
    for seed in range(60):
        model = random_model(seed, tiny=True)
        best = None
        for format in MODEL_FORMATS if seed % 3 == 0 else sorted({*MODEL_FORMATS} - {"xlsx"}):
            try:
                dueline.write(model, path, format)
            except dueline.InputError as error:
                assert "cannot hold" in str(error)
                continue
            written[format] += 1
            if format not in ("json", "tsv"):
                best = best or [optimum(model)]
                assert [optimum(dueline.read(path))] == best, (seed, format)
    assert written["json"] == 60 and written["csv"] > 10 and written["xlsx"] > 5


@pytest.mark.parametrize(
    ("source", "format", "lost"),
    [("orders.csv", "jobshop", "releases"), ("shop.xlsx", "csv", "breaks"), ("shop.csv", "fjsp", "dates")],
)
def test_a_refused_conversion_says_why_and_leaves_the_file(tmp_path, source, format, lost):
    path = tmp_path / "old"
    path.write_text("old")
    with pytest.raises(dueline.InputError, match=f"cannot hold this model's {lost}"):
        dueline.write(dueline.read(EXAMPLES / source), path, format)
    assert path.read_text() == "old"


def test_the_example_workbook_is_written_whole(tmp_path):
    model = dueline.read(EXAMPLES / "shop.xlsx")
    dueline.write(model, tmp_path / "copy.xlsx")
    assert sense(dueline.read(tmp_path / "copy.xlsx")) == sense(model)


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "plan.csv"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(dueline.InputError, match="No space left"):
        atomic_write(path, b"new")
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


@pytest.mark.skipif(os.name != "posix", reason="links and modes differ on Windows")
def test_replacing_keeps_the_mode_and_a_link(tmp_path):
    path, link = tmp_path / "plan.csv", tmp_path / "latest.csv"
    path.touch(0o600)
    link.symlink_to(path)
    atomic_write(link, b"new")
    assert (path.read_text(), stat.S_IMODE(path.stat().st_mode), link.is_symlink()) == ("new", 0o600, True)
