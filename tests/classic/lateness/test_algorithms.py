import subprocess
import sys
import threading
from itertools import pairwise, permutations
from random import Random

import pytest
from lateness_cases import draw, front, least_lateness, machine, order_of, table_1_1, table_3_3, triples_of

from dueline import UnsupportedError, solve
from dueline.classic import lateness
from dueline.classic.lateness.catalog import ALGORITHMS
from dueline.classic.lateness.jobs import LatenessJobs
from dueline.classic.lateness.two_blocks import TwoBlocks
from dueline.classic.pace import Pace
from dueline.instances import generators

EXACT = {
    "slack-class": "slack",
    "hoogeveen-class": "hoogeveen",
    "reversed-class": "reversed",
    "best-last-job": "close",
    "spaced-due-dates": "spaced",
    "last-job-search": "any",
    "urgent-split": "any",
}
BOUNDED = {
    "reversed-approximation": "reversed",
    "release-order": "any",
    "due-date-order": "any",
    "project-slack": "any",
    "project-hoogeveen": "any",
    "project-reversed": "any",
    "project-linear": "any",
}


def partition(*numbers):
    half = sum(numbers) // 2
    return machine(*((0, number, 2 * half + 1) for number in numbers), (half, 1, half + 1))


@pytest.mark.parametrize("name", EXACT)
def test_exact_algorithms_prove_the_optimum(name):
    for seed in range(200):
        model = draw(EXACT[name], seed)
        result = solve(model, algorithm=name)
        assert (result.status, result.objective) == ("optimal", least_lateness(model)), seed


@pytest.mark.parametrize("name", BOUNDED)
def test_errors_stay_within_the_guarantee(name):
    errors = []
    for seed in range(40 if name == "project-linear" else 200):
        model = draw(BOUNDED[name], seed)
        result, best = solve(model, algorithm=name), least_lateness(model)
        assert result.objective - result.guarantee <= result.bound <= best <= result.objective, seed
        errors.append(result.objective - best)
    assert max(errors) > 0


def test_the_two_block_heuristic_claims_nothing_it_cannot_prove():
    misses = 0
    for seed in range(400):
        model = draw("any", seed)
        result, best = solve(model, algorithm="two-blocks"), least_lateness(model)
        assert result.bound <= best <= result.objective and result.guarantee is None
        misses += result.objective > best
    assert misses


@pytest.mark.parametrize("kind", ["slack", "reversed"])
def test_the_least_makespan_under_each_bound(kind):
    for seed in range(150):
        model = draw(kind, seed)
        points = front(model)
        for most in range(points[-1][1] - 2, points[0][1] + 2):
            schedule = lateness.least_makespan(model, most)
            expected = min((end for end, late in points if late <= most), default=None)
            assert (schedule and max(schedule.ends)) == expected, (seed, most)
            assert not schedule or all(e - d <= most for e, d in zip(schedule.ends, model.dues, strict=True))


def test_the_two_block_rule_has_not_been_seen_to_fail_on_hoogeveens_class():
    for seed in range(150):
        model = draw("hoogeveen", seed)
        jobs = LatenessJobs.of(model)
        decide = TwoBlocks(jobs, Pace())
        assert all(jobs.values(decide(late)) == (end, late) for end, late in front(model))


@pytest.mark.parametrize("name", ["slack-class", "reversed-class"])
def test_larger_instances_agree_with_carlier(name):
    family = generators.FAMILIES[name]
    for seed in range(25):
        model = family(14, seed=seed)
        assert solve(model, algorithm=name).objective == solve(model, algorithm="carlier").objective


def test_the_reversed_approximation_is_within_one_duration_on_both_criteria():
    for seed in range(200):
        model = draw("reversed", seed)
        result = solve(model, algorithm="reversed-approximation")
        assert result.guarantee == max(model.durations)
        assert max(result.schedule.ends) <= front(model)[0][0] + result.guarantee


def test_the_reversed_approximation_is_not_exact():
    model = machine((0, 3, 3), (0, 2, 2), (1, 1, 0))
    assert solve(model, algorithm="reversed-approximation").objective == 4
    assert solve(model, algorithm="reversed-class").objective == 3


def test_the_reversed_class_decides_partition():
    assert max(lateness.least_makespan(partition(3, 1, 1, 2, 2, 5), 0).ends) == 15
    assert lateness.least_makespan(partition(2, 2, 2), 0) is None
    assert solve(partition(2, 2, 2), algorithm="reversed-class").objective == 1


def test_the_program_is_refused_outside_its_class():
    # The monograph says that it still finds the least makespan here; it finds 4, and 3 is possible.
    with pytest.raises(UnsupportedError, match="task '1' is both released and due later than task '3'"):
        lateness.least_makespan(machine((2, 1, 2), (0, 1, 3), (0, 1, 0)), 1)


@pytest.mark.parametrize("name", ["last-job-search", "urgent-split"])
def test_the_worked_examples(name):
    cases = [table_1_1(), table_3_3(), machine((0, 1, 1), (0, 2, 2), (2, 1, 0))]
    assert [solve(model, algorithm=name).objective for model in cases] == [9, 1, 3]


def test_the_projections_of_table_1_1():
    results = [solve(table_1_1(), algorithm=f"project-{name}") for name in ("slack", "hoogeveen", "reversed")]
    assert [result.guarantee for result in results] == [4, 1, 7]
    assert results[0].objective == 9 and order_of(results[0].schedule)[:3] == [8, 6, 7]


def test_membership_follows_the_definitions():
    def in_order(pairs):
        return any(
            all(a[0] <= b[0] and a[1] >= b[1] for a, b in pairwise(order)) for order in permutations(pairs)
        )

    for seed in range(300):
        model = draw("any", seed, most=3)
        jobs = triples_of(model)
        assert in_order([(d, d - r - p) for r, p, d in jobs]) == (not lateness.outside_slack_class(model))
        assert in_order([(d, r) for r, _, d in jobs]) == (not lateness.outside_reversed_class(model))
        inside = max(d - r - p for r, p, d in jobs) <= min(d - r for r, _, d in jobs)
        assert inside == (not lateness.outside_hoogeveen_class(model))


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("slack-class", "is due later and has more slack than"),
        ("hoogeveen-class", "the slack of task '2' exceeds"),
        ("reversed-class", "both released and due later"),
        ("best-last-job", "task '2' is due more than its duration after"),
        ("spaced-due-dates", "both released and due later"),
    ],
)
def test_a_refusal_names_the_condition(name, words):
    with pytest.raises(UnsupportedError, match=words):
        solve(machine((0, 1, 1), (1, 1, 9)), algorithm=name)


@pytest.mark.parametrize("name", [*EXACT, *BOUNDED, "two-blocks"])
def test_what_the_proofs_do_not_cover_is_refused(name):
    summed = machine((0, 1, 1))
    summed.minimize("tardiness")
    cases = {
        "length 0": machine((0, 0, 1)),
        "no due date": machine((0, 1, 1), (0, 1, None)),
        "tardiness": summed,
    }
    for words, model in cases.items():
        with pytest.raises(UnsupportedError, match=words):
            solve(model, algorithm=name)


@pytest.mark.parametrize("name", [*EXACT, *BOUNDED])
def test_times_at_the_edge_give_the_answer_or_a_refusal(name):
    for seed in range(10):
        small = draw({**EXACT, **BOUNDED}[name], seed, most=4)
        model = machine(*((r << 50, p << 50, d << 50) for r, p, d in triples_of(small)))
        try:
            result = solve(model, algorithm=name)
        except UnsupportedError as error:
            assert "too large" in str(error)
        else:
            assert result.bound <= least_lateness(model) <= result.bound + (result.guarantee or 0)


@pytest.mark.parametrize("name", ["reversed-class", "reversed-approximation"])
def test_a_table_that_would_break_the_memory_limit_is_not_built(name, monkeypatch):
    monkeypatch.setattr("dueline.classic.pace.DEFAULT_MEGABYTES", 1)
    model = generators.partition(40, solvable=False, max_duration=100_000)
    assert solve(model, algorithm=name).stopped_by == "memory-limit"


@pytest.mark.parametrize("name", ["last-job-search", "urgent-split", "reversed-class", "project-reversed"])
def test_a_stopped_search_keeps_its_schedule_and_a_true_bound(name):
    stop, model = threading.Event(), generators.partition(60, max_duration=100_000)
    result = solve(model, algorithm=name, stop=stop, on_progress=lambda _: stop.set())
    assert (result.status, result.stopped_by) == ("feasible", "request")
    assert result.bound <= 0 < result.objective and result.guarantee is None


def test_auto_uses_the_table_only_where_the_search_stalls():
    random, tight, release, due = Random(0), [], 0, 0
    for _ in range(300):  # each window is wider than the one inside it by just its task's duration
        duration = random.randint(1, 1000)
        before = random.randint(0, duration)
        release, due = release - before, due + duration - before
        tight.append((release, duration, due))
    result = solve(machine(*tight))
    assert (result.algorithm, result.status) == ("reversed-class", "optimal")
    assert solve(generators.reversed_class(50, max_duration=5)).algorithm == "auto"


def test_a_plain_solve_loads_no_dedicated_algorithm():
    code = (
        "import sys, dueline; dueline.solve(dueline.generators.lateness_l(100));"
        "print(*(name for name in sys.modules if name.startswith('dueline.classic')))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == []


def test_every_algorithm_is_tested_under_its_promise():
    promised = {a.name: a.promise for a in ALGORITHMS if not a.name.startswith("reduce-")}
    assert promised == dict.fromkeys(EXACT, "exact") | dict.fromkeys(BOUNDED, "error bound") | {
        "two-blocks": "nothing"
    }
