"""Projects with modes, projects with time lags, and job shops whose jobs differ in length."""

import pytest
from file_samples import LAYOUTS, MULTI_MODE, RAGGED, noted, parse, refusal, sense

import dueline
from dueline.instances.formats import dumps

LAGS = LAYOUTS["rcpsp-max"]


def test_the_budget_decides_the_modes():
    # The two quickest modes need 11 of the 8 units. Next best are 2 and 3 long, and cannot overlap.
    result = dueline.solve(parse(MULTI_MODE))
    assert (result.status, result.objective) == ("optimal", 5)
    assert [result.schedule[task].mode for task in "1234"] == [None, "1", "2", None]


def test_further_modes_may_repeat_the_number_of_their_job():
    assert sense(parse(MULTI_MODE.replace("\n\t2\t6", "\n2\t2\t6"))) == sense(parse(MULTI_MODE))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("\t2\t6\t1\t1\n", "", "line 19: expected mode 2 of job 2, which has 2"),
        ("\t2\t3\t2\t3\n", "", "expected mode 2 of job 3, which has 3"),
        ("3\t3\t1\t\t4", "3\t2\t1\t\t4", "expected the duration and demands of job 4"),
        ("\t2\t6\t1\t1", "\t2\t6\t1", "expected 2 demands for mode 2 of job 2, but found 1"),
        ("2\t2\t1\t\t4", "2\t0\t1\t\t4", "job 2 has no mode"),
    ],
)
def test_a_fault_among_the_modes_is_named(old, new, words):
    assert words in refusal(MULTI_MODE.replace(old, new))


@pytest.mark.parametrize("text", [MULTI_MODE, LAGS])
def test_a_project_is_written_as_it_was_read(text, tmp_path):
    path = tmp_path / ("copy.sch" if text == LAGS else "copy.mm")
    dueline.write(parse(text), path)
    assert sense(dueline.read(path)) == sense(parse(text))


def test_what_psplib_cannot_say_of_a_mode_is_not_dropped():
    model = dueline.Model()
    model.add_task("cut", modes=[dueline.mode(2, cost=5), dueline.mode(3)])
    with pytest.raises(dueline.InputError, match="cannot hold this model's modes"):
        dumps(model, "psplib")


def test_lags_join_starts():
    # Activity 2 starts 1 to 6 after activity 1, and the resource keeps them apart.
    model = parse(LAGS)
    assert (model.objectives, model.notes, dueline.solve(model).objective) == (("makespan",), [], 9)
    assert dueline.solve(parse(LAGS.replace("[-6]", "[-4]"))).status == "infeasible"


def test_activity_0_starts_at_0():
    # Activity 2 must start within 4 of activity 0, which cannot wait for activity 1 to end.
    text = (
        "2 1 0 0\n0 1 1 2 [0]\n1 1 2 2 3 [1] [5]\n2 1 2 0 3 [-4] [4]\n3 1 0\n" + LAGS.partition("3 1 0\n")[2]
    )
    assert dueline.solve(parse(text)).status == "infeasible"
    assert dueline.solve(parse(text.replace("[-4]", "[-5]"))).objective == 9


def test_the_value_is_the_start_of_the_last_activity_even_before_the_makespan():
    model = parse(LAGS.replace("[4]", "[1]"))
    result = dueline.solve(model)
    assert result.objective == result.schedule["3"].start == 6 and noted(model, "not the makespan")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("[1] [5]", "[1]", "line 3: expected 2 successors of activity 1, then as many lags"),
        ("[1] [5]", "[1] 5", "then as many lags"),
        ("[5]", "[5.5]", "'5.5' in the lags of activity 1 is not a whole number"),
        ("1 1 2 2 3", "1 1 2 2 4", "4 cannot follow activity 1"),
        ("1 1 2 2 3", "1 3 2 2 3", "activity 1 has 3 modes"),
        ("2 1 4 2", "3 1 4 2", "expected the duration and demands of activity 2"),
    ],
)
def test_a_fault_among_the_lags_is_named(old, new, words):
    assert words in refusal(LAGS.replace(old, new))


def test_jobs_of_any_length_need_no_end_mark():
    marked = parse(RAGGED.replace("\n", " -1 -1\n").replace(" -1 -1", "", 1))
    for model in (parse(RAGGED), parse(RAGGED.rstrip()), parse(RAGGED, format="jobshop")):
        assert sense(model) == sense(marked) and noted(model, "differ in length")
    assert marked.durations == [13, 12, 14, 11, 15, 16, 17] and marked.notes == []


def test_a_short_last_job_needs_its_line_end():
    assert parse("2 2\n0 13 1 12\n1 14\n").size == 3
    assert "-1 -1" in refusal("2 2\n0 13 1 12\n1 14")


def test_any_other_layout_that_fits_comes_before_uneven_jobs():
    assert parse("4 4\n0 3 1 2\n1 4 0 1\n2 2 3 5\n3 1 2 2\n").no_overlaps
