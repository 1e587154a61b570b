"""Each feasibility argument by itself: in `auto` the cheap ones would hide the others on small instances."""

import random
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from librt.vecs import vec
from mypy_extensions import i64
from one_machine_cases import T, cases, fits, with_deadlines, with_dues

import dueline
from dueline.engine.limits import Limits
from dueline.engine.vectors import INFINITY
from dueline.instances.generators import partition
from dueline.search.one_machine.arrays import lateness_bound, order_or_core
from dueline.search.one_machine.conflict_search import ConflictSearch
from dueline.search.one_machine.effort import Effort
from dueline.search.one_machine.feasibility import Feasibility
from dueline.search.one_machine.jobs import CLASHES, FITS, OPEN, independent_jobs
from dueline.search.one_machine.pivots import PivotSplit
from dueline.search.one_machine.prefix_search import PrefixSearch
from dueline.search.one_machine.ranked import Ranked
from dueline.search.one_machine.schrage import Schrage
from dueline.search.one_machine.store_search import StoreSearch
from dueline.search.one_machine.subset_sum import subset_in_range
from dueline.search.one_machine.translation import Translation

RULES = frozenset({"edge-finding"})
SEARCHES = {
    "conflicts": lambda jobs, effort: ConflictSearch(jobs, effort).run(INFINITY),
    "prefixes": lambda jobs, effort: PrefixSearch(jobs, 10**6, effort).run(),
    "store": lambda jobs, effort: StoreSearch(jobs, False, RULES, effort).find(INFINITY),
    "mirrored store": lambda jobs, effort: StoreSearch(jobs, True, RULES, effort).find(INFINITY),
}


def jobs_of(rows):
    return independent_jobs(*map(list, zip(*rows, strict=True)))


@pytest.mark.parametrize("search", SEARCHES)
@settings(max_examples=80)
@given(cases(deadlines=False))
def test_each_search_fits_the_optimum_and_refutes_one_less(search, model):
    effort, optimum = Effort(Limits()), dueline.solve(model).objective
    translation = Translation(model, model.dues, effort)
    verdict = SEARCHES[search](translation.problem.windows(optimum).tightened(), effort)
    assert verdict.kind == FITS
    assert not dueline.check(model, translation.schedule(verdict.jobs))
    assert translation.problem.value(verdict.jobs) == optimum
    windows = translation.problem.windows(optimum - 1)
    verdict = SEARCHES[search](windows.tightened(), effort)
    assert verdict.kind == CLASHES
    core = translation.tasks_of(windows.with_causes(verdict.jobs, windows.tightened()))
    assert not fits(model, optimum - 1, core)


def crowded(draw, size):
    """Long jobs with wide windows among short ones that can hardly move."""
    durations = [draw.randint(5, 60) for _ in range(size)]
    span = sum(durations) + size // 4
    rows = [
        (r, p, r + p + draw.randint(span // 3, span)) for p in durations for r in [draw.randint(0, span // 3)]
    ]
    return rows + [(time, 1, time + 1 + draw.randint(0, 2)) for time in draw.sample(range(span), size // 4)]


@pytest.mark.slow
def test_the_combination_agrees_with_one_search_when_starved_of_steps():
    kinds = set()
    for seed in range(150):
        rows = crowded(random.Random(seed), 13)
        optimum = dueline.solve(with_dues(rows), algorithm="hybrid").objective
        for lateness, expected in ((optimum, FITS), (optimum - 1, CLASHES)):
            jobs = jobs_of([(r, p, d + lateness) for r, p, d in rows])
            verdict = Feasibility(RULES, Effort(Limits())).decide(jobs, 4500)
            kinds.add(verdict.kind)
            assert verdict.kind in (expected, OPEN)
            if verdict.kind == FITS:
                assert sorted(verdict.jobs) == list(range(len(rows)))
                assert jobs.lateness(verdict.jobs) <= 0
            elif verdict.kind == CLASHES:
                core = with_dues([rows[job] for job in verdict.jobs])
                assert dueline.solve(core, algorithm="hybrid").objective > lateness
    assert kinds >= {FITS, CLASHES}


def test_a_pivot_refutes_only_what_has_no_schedule():
    refuted = 0
    for seed in range(300):
        draw = random.Random(seed)
        durations = [draw.randint(3, 30) for _ in range(5)]
        span = sum(durations) + 1 + draw.randint(0, 2)
        pivot = draw.randint(0, span - 2)
        rows = [(draw.choice([0, 0, 2, pivot]), p, draw.choice([span, span, span - 3])) for p in durations]
        rows.append((pivot, 1, pivot + draw.randint(1, 2)))
        verdict = PivotSplit(jobs_of(rows), 5, Effort(Limits())).decide(15_000)
        if verdict.kind == CLASHES:
            refuted += 1
            assert not fits(with_deadlines(rows), tasks=verdict.jobs)
    assert refuted > 30


@settings(max_examples=200)
@given(st.randoms(use_true_random=True), st.sampled_from([6, 10**4, 10**12]), st.sampled_from([1, 6]))
def test_subset_sums_equal_enumeration(draw, largest, unit):
    sizes = [unit * draw.randint(1, largest) for _ in range(draw.randint(1, 9))]
    sums = {sum(part) for count in range(len(sizes) + 1) for part in combinations(sizes, count)}
    low = draw.choice(sorted(sums)) + draw.randint(-2, 2)
    high = low + draw.choice([0, 1, largest // 50])
    verdict = subset_in_range(vec[i64](sizes), low, high, Effort(Limits()), 15_000)
    assert verdict.kind == (FITS if any(low <= total <= high for total in sums) else CLASHES)
    assert verdict.kind == CLASHES or low <= sum(sizes[place] for place in set(verdict.jobs)) <= high


def test_differencing_hits_an_uneven_target_among_many_large_sizes():
    draw = random.Random(0)
    sizes = [draw.randint(1, 2**32) for _ in range(300)]
    target = sum(sizes) * 2 // 5
    verdict = subset_in_range(vec[i64](sizes), target, target, Effort(Limits()), 15_000)
    assert sum(sizes[place] for place in verdict.jobs) == target


@settings(max_examples=100)
@given(st.lists(st.tuples(st.integers(0, 12), st.integers(0, 5), st.integers(0, 25)), min_size=1, max_size=6))
def test_the_preemptive_bound_is_the_best_over_all_sets(rows):
    sets = (zip(*part, strict=True) for count in range(len(rows)) for part in combinations(rows, count + 1))
    best = max(min(releases) + sum(durations) - max(dues) for releases, durations, dues in sets)
    assert Ranked(jobs_of(rows), Effort(Limits())).preemptive_bound() == best


def test_changing_a_window_gives_the_schedule_of_a_fresh_start():
    draw, effort = random.Random(0), Effort(Limits())
    rows = [(draw.randint(0, 40), draw.randint(0, 6), draw.randint(0, 60)) for _ in range(12)]
    schrage = Schrage(jobs_of(rows), effort.meter)
    for _ in range(300):
        job = draw.randrange(len(rows))
        rows[job] = (draw.randint(0, 40), rows[job][1], draw.randint(0, 60))
        schrage.set_window(job, rows[job][0], rows[job][2])
        if draw.random() < 0.5:
            schrage.run_until_late(draw.randint(0, 20))
        else:
            assert list(schrage.complete()) == list(Schrage(jobs_of(rows), effort.meter).complete())


def test_plain_lists_give_the_published_answers():
    releases, durations, dues = map(list, zip(*T, strict=True))
    assert lateness_bound(releases, durations, dues, Limits(), 100) == 1
    assert order_or_core(releases, durations, dues, Limits(), 100) == (None, [3, 4, 5, 6, 7])
    assert order_or_core(releases, durations, [d + 1 for d in dues], Limits(), 100) == (list(range(9)), None)


def test_too_few_nodes_give_a_weaker_bound_or_no_answer():
    model = partition(20, solvable=False)
    columns = (model.releases, model.durations, model.dues, Limits())
    assert (lateness_bound(*columns, 3), lateness_bound(*columns, 10**6)) == (0, 1)
    assert order_or_core(*columns, 3) == (None, None)
