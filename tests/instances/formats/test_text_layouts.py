import csv
import io
import sys

import pytest
from file_samples import LAYOUTS, arcs, as_file, parse, refusal, sense

import dueline


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_is_detected_however_it_was_saved(layout):
    text = LAYOUTS[layout]
    expected = sense(parse(text, format=layout))
    for saved in (
        text,
        text.rstrip(),
        text.replace("\n", " \r\n").encode("utf-16"),
        text.encode("utf-16-be"),
        text.replace("\n", "\r").encode("utf-8-sig"),
        ("# Größe\n\n" + text).encode("cp1252"),
    ):
        assert sense(parse(saved)) == expected


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_file_cut_at_any_number_is_never_a_smaller_instance(layout):
    text = LAYOUTS[layout].removesuffix("# a comment\n").rstrip()
    cuts = [at for at in range(1, len(text)) if text[at].isspace() and not text[at - 1].isspace()]
    for cut in cuts:
        assert refusal(text[:cut], format=layout)
        if text[cut] == "\n":  # a few numbers of a line, taken alone, can be a whole file of another layout
            assert refusal(text[:cut])


@pytest.mark.parametrize("layout", sorted(LAYOUTS.keys() - {"orlib-wt"}))
def test_a_line_too_many_is_refused(layout):
    text = LAYOUTS[layout].removesuffix("# a comment\n")
    assert "line" in refusal(text + text.splitlines()[-1])


def test_half_a_job_shop_is_not_taken_for_a_flow_shop():
    assert "ends before job 3 of 4" in refusal("4 2\n0 3 1 2\n1 4 0 1\n")


def test_three_columns_are_release_duration_and_tail():
    model = parse(LAYOUTS["columns"])
    assert (model.releases, model.durations) == ([0, 140, 14, 133], [27, 7, 36, 76])
    assert model.dues == [-78, -67, -54, -5]
    assert "--columns" in model.notes[0]


def test_columns_can_be_named():
    model = parse("2\n5 1 9\n3 2 4\n", columns="p,w,d")
    assert (model.durations, model.weights, model.dues, model.notes) == ([5, 3], [1, 2], [9, 4], [])
    assert parse("2 5\n3 4\n1 9\n", columns="p,d").durations == [2, 3, 1]  # the 2 is no count of jobs
    assert parse("5,1\n3,2\n", columns="p,-").durations == [5, 3]
    assert parse("A 5 1\nB 3 2\n", columns=["task", "p", "r"]).names == ["A", "B"]
    assert "'x' is not a column" in refusal("1 2 3", columns="p,r,x")
    assert "names no duration" in refusal("Dauer,Termin,Start\n5,1,9\n3,2,4\n")


def test_shops_have_jobs_and_their_order():
    shop = parse(LAYOUTS["jobshop"])
    assert [(t.name, t.machine.name, t.duration) for t in shop.tasks[2:4]] == [
        ("J2.1", "M1", 4),
        ("J2.2", "M0", 11),
    ]
    assert arcs(shop) == {("J1.1", "J1.2"), ("J2.1", "J2.2"), ("J3.1", "J3.2")}
    assert sense(parse(LAYOUTS["taillard"]), named=False) == sense(shop, named=False)
    assert parse("2 2\n0 3 -1 -1\n1 4 0 1\n").size == 3
    assert parse(LAYOUTS["flowshop"]).durations[:4] == [31, 25, 22, 16]
    assert parse(LAYOUTS["openshop"]).no_overlaps[1] == (4, 5, 6, 7)
    assert parse(LAYOUTS["fjsp"]).alternatives == {0: ((0, 4), (2, 6)), 2: ((1, 7), (2, 3))}
    setups = parse(LAYOUTS["jobshop-setup"])
    assert (setups.setup_time(0, None, 3), setups.setup_time(0, 0, 3), setups.setup_time(0, 3, 0)) == (
        2,
        7,
        8,
    )


def test_projects_keep_their_dummies():
    project = parse(LAYOUTS["patterson"])
    assert (project.durations, project.demands) == ([0, 5, 4, 0], [{1: 2, 2: 2}, {1: 1}])
    assert arcs(project) == {("1", "2"), ("1", "3"), ("2", "4"), ("3", "4")}
    assert arcs(parse(LAYOUTS["stg"])) == {("0", "1"), ("0", "2"), ("1", "3"), ("2", "3")}
    project = parse(LAYOUTS["psplib"])
    assert (project.resources[0].capacity, project.consumables[0].deliveries) == (12, ((0, 5),))


def test_a_true_doubt_names_the_candidates():
    assert "--format columns or --format openshop" in refusal("3 3\n61 6 33\n18 49 34\n17 50 32\n")
    assert "--format flowshop" in parse(LAYOUTS["openshop"]).notes[0]


def test_one_of_several_instances_is_chosen_by_name_or_position():
    text = "a:\n1\n0 5 1\n\ncarl:\n6\n0\n\nb:\n2\n0 7 1\n0 8 1\n"
    assert [model.name for model in dueline.read_all(as_file(text))] == ["a", "b"]
    assert parse(text, instance="b").durations == parse(text, instance=2).durations == [7, 8]
    assert "--instance" in refusal(text)
    assert "from 1 to 2" in refusal(text, instance="c")


@pytest.mark.parametrize(
    "text", ["1000000000\n1 2 3\n", "1000000000 2\n0 1 1 5\n", "2 1000000000\n0 1 1 5\n"]
)
def test_a_huge_header_allocates_nothing(text):
    assert "beyond the limit" in refusal(text)


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(as_file(LAYOUTS["jobshop"].encode("utf-16"))))
    assert dueline.read("-").size == 6


def kind_of(model):
    if model.resources:
        return "rcpsp"
    if len(model.machines) <= 1:
        return "one machine" if model.machines else "stg"
    if model.alternatives or model.setups:
        return "fjsp" if model.alternatives else "jobshop_setup"
    return "openshop" if model.no_overlaps else "jobshop"


PUBLIC_SETS = {
    "rpq": "data dialects in multi schrage",
    "lmax": "independent100 small12",
    "tardiness": "orlib witi wt1000",
    "jobshop": "dmu jsplib orlib taillard",
    "jobshop_setup": ".",
    "openshop": "brucker dialects gueret-prins taillard",
    "fjsp": "barnes brandimarte dauzere hurink/edata hurink/rdata hurink/vdata",
    "rcpsp": "j30 j60 j120 patterson",
    "stg": ".",
}


@pytest.mark.parametrize("family", PUBLIC_SETS)
def test_the_public_sets_are_detected(data, family):
    for folder in (data / family / name for name in PUBLIC_SETS[family].split()):
        files = sorted(file for file in folder.iterdir() if file.is_file() and file.suffix != ".csv")
        assert files, folder
        for file in files if len(files) <= 12 else files[:: len(files) // 3]:
            if file.name.startswith(("out", "wtopt", "wtbest")):  # answers, not instances
                assert refusal(file.read_bytes())
            elif family == "openshop" and file.read_text().split()[:2] == ["3", "3"]:
                assert "--format openshop" in refusal(file.read_bytes())
            else:
                expected = "one machine" if family in ("rpq", "lmax", "tardiness") else family
                assert kind_of(dueline.read(file, instance=1)) == expected, file


@pytest.mark.parametrize("family", ["rpq", "tardiness"])
def test_instances_in_one_file_have_their_published_names(data, family):
    with (data / family / "best.csv").open() as table:
        rows = [row for row in csv.DictReader(table) if row["file"].startswith(("multi", "orlib"))]
    names = {
        file: {m.name for m in dueline.read_all(data / family / file)} for file in {r["file"] for r in rows}
    }
    assert rows and all(row["name"] in names[row["file"]] for row in rows)


def test_one_instance_in_different_layouts_is_one_model(data):
    def model(path, **options):
        return sense(dueline.read(data / path, **options), named=False)

    assert model("jobshop/jsplib/ta02") == model("jobshop/taillard/tai015_15.txt", instance=2)
    assert model("jobshop/jsplib/orb07") == model("jobshop/orlib/jobshop1.txt", instance="orb07")
    assert model("rpq/data/carlier_data4.txt") == model("rpq/multi/carl.data.txt", instance="data.004")
    assert model("rpq/dialects/Example1.txt") == model("rpq/schrage/SCHRAGE1.DAT")


def test_a_set_cut_between_instances_is_not_a_set_of_smaller_ones(data):
    lines = (data / "tardiness/orlib/wt100.txt").read_text().splitlines()
    assert "is the file whole" in refusal("\n".join(lines[: 50 * 15]))


def test_a_flow_shop_says_that_published_bounds_are_for_permutations():
    as_job_shop = "2 2\n0 3 1 2\n0 4 1 11\n"
    for text in (*LAYOUTS.values(), as_job_shop):
        is_noted = any("one order of the jobs" in note for note in parse(text).notes)
        assert is_noted == (text in (LAYOUTS["flowshop"], as_job_shop))
