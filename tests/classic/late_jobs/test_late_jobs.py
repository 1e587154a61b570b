from itertools import product
from random import Random

import pytest
from enumeration import optimum
from subset_programs import least_late_weight, on_time_sets, one_machine

import dueline
from dueline.classic.late_jobs import Cut, clashing_jobs, edge_finding_cut, energy_rows
from dueline.classic.late_jobs.energy import energy_row
from dueline.classic.late_jobs.jobs import WeightedJobs
from dueline.classic.late_jobs.overloads import overloads
from dueline.classic.late_jobs.solvers import sweep_paths
from dueline.instances.generators import late_jobs_b, late_jobs_s
from dueline.search.run import Run

X = [0, 1, 3, 6, 7, 11, 12, 19, 16], [2, 3, 1, 3, 3, 2, 5, 3, 4], [4, 8, 5, 11, 22, 17, 18, 23, 30]
Y5 = [2, 5, 3, 2, 4], [3, 9, 9, 10, 10]
WITH_RELEASES = ["late-paths", "late-branch-and-cut", "late-cut-loop", "late-big-m"]


def columns(*jobs):
    return [list(column) for column in zip(*jobs, strict=True)]


def windows(random, size, shortest=0):
    reach, slack = random.choice([3, 8, 20]), random.choice([3, 8, 15])
    r = [random.randint(-4, reach) for _ in range(size)]
    p = [random.randint(shortest, 6) for _ in range(size)]
    return r, p, [a + b + random.randint(0, slack) for a, b in zip(r, p, strict=True)]


def awkward(random, size, common=False, weights=range(10)):
    """Jobs of length 0, without a due date or a chance, and times and weights with a common divisor."""
    r, p, d = windows(random, size)
    unit, worth = random.choice([1, 1, 3]), random.choice([1, 5])
    r, p = [unit * (r[0] if common else time) + 1 for time in r], [unit * length for length in p]
    d = [d[0], *(random.choice([None, *range(unit * due - 4, unit * due + 8)]) for due in d[1:])]
    return one_machine("late-tasks", p, d, release=r, weight=[worth * random.choice(weights) for _ in p])


def proved(model, algorithm):
    result = dueline.solve(model, algorithm=algorithm)
    assert result.status == "optimal"
    return result.objective


def load(cut, jobs):
    return sum(cut.terms.get(job, 0) for job in jobs)


def test_the_subset_program_matches_enumeration():
    random = Random(0)
    for _ in range(20):
        model = awkward(random, 4)
        assert (least_late_weight(model),) == optimum(model)


@pytest.mark.parametrize(
    ("algorithm", "count", "size"),
    [("late-paths", 400, 9), ("late-branch-and-cut", 60, 9), ("late-cut-loop", 40, 8), ("late-big-m", 20, 5)],
)
def test_algorithms_with_releases_are_exact(algorithm, count, size):
    random = Random(algorithm)
    for _ in range(count):
        model = awkward(random, random.randint(size // 2, size))
        assert proved(model, algorithm) == least_late_weight(model)


@pytest.mark.parametrize("algorithm", ["moore", "late-steps", "late-table"])
def test_algorithms_without_releases_are_exact(algorithm):
    random = Random(algorithm)
    for _ in range(150):
        weights = [0, 1, 1, 1] if algorithm == "moore" else range(10)
        model = awkward(random, random.randint(1, 8), common=True, weights=weights)
        assert proved(model, algorithm) == least_late_weight(model)


def test_a_narrow_sweep_keeps_its_bound_true_and_every_job_that_matters():
    random, unproved = Random(1), 0
    for _ in range(200):
        r, p, d = windows(random, 9, shortest=1)
        model = one_machine("late-tasks", p, d, release=r, weight=[length + 1 for length in p])
        run, jobs = Run(model), WeightedJobs.of(model)
        jobs.offer(run, [])
        possible = {jobs.tasks[job] for job in sweep_paths(run, jobs, 3)}
        late = {subset: sum(p[job] + 1 for job in set(range(9)) - subset) for subset in on_time_sets(r, p, d)}
        assert run.lower <= min(late.values()) <= run.upper
        assert all(subset <= possible for subset, weight in late.items() if weight < run.upper)
        unproved += not run.closed
    assert unproved


@pytest.mark.slow
@pytest.mark.parametrize(("k_r", "k_d"), list(product([1, 5, 20], [1, 5, 20])))
def test_the_dynamic_program_and_branch_and_cut_agree(k_r, k_d):
    model = late_jobs_s(30, k_r=k_r, k_d=k_d)
    run, jobs = Run(model), WeightedJobs.of(model)
    jobs.offer(run, [])
    sweep_paths(run, jobs, 20_000)
    assert run.closed and run.upper == proved(model, "late-branch-and-cut")


@pytest.mark.slow
@pytest.mark.parametrize("model", [late_jobs_s(140), late_jobs_s(140, k_d=1), late_jobs_b(60)])
def test_auto_proves_the_published_families(model):
    result = dueline.solve(model)
    assert (result.status, result.algorithm) == ("optimal", "late-paths")


@pytest.mark.parametrize("algorithm", WITH_RELEASES)
def test_the_worked_example(algorithm):
    r, p, d = X
    assert proved(one_machine("late-tasks", p, d, release=r), algorithm) == 1
    assert proved(one_machine("late-tasks", p, d, release=r, weight=range(1, 10)), algorithm) == 4


@pytest.mark.parametrize("algorithm", ["late-paths", "late-branch-and-cut", "late-cut-loop"])
def test_times_far_beyond_floating_point(algorithm):
    r, p, d = ([value * 2**50 for value in column] for column in X)
    p[0] -= 1
    assert proved(one_machine("late-tasks", p, d, release=r, weight=range(1, 10)), algorithm) == 4


def test_examples_without_releases():
    assert proved(one_machine("late-tasks", *Y5), "moore") == 2
    for size in (1, 2, 3):  # the printed rule fails on each
        assert proved(one_machine("late-tasks", [1] * size, [1] * size), "moore") == size - 1
    for algorithm in ("late-steps", "late-table"):
        assert proved(one_machine("late-tasks", *Y5, weight=[1, 5, 2, 3, 4]), algorithm) == 5
        assert proved(one_machine("late-tasks", [1, 3, 3], [2, 3, 5]), algorithm) == 1


@pytest.mark.parametrize(
    ("algorithm", "more", "reason"),
    [
        ("moore", {"weight": [1, 2]}, "different weights"),
        ("late-steps", {"release": [0, 1]}, "different release dates"),
        ("late-paths", {"deadline": [9, 9]}, "deadlines"),
        ("late-branch-and-cut", {"weight": [1, 10**9]}, "floating point"),
        ("late-big-m", {"release": [0, 10**5]}, "floating point"),
    ],
)
def test_refusals_name_the_condition(algorithm, more, reason):
    with pytest.raises(dueline.UnsupportedError, match=reason):
        dueline.solve(one_machine("late-tasks", [1, 2], [3, 10**6], **more), algorithm=algorithm)


def test_cuts_and_cores_hold_for_every_feasible_set():
    random, lifted = Random(2), 0
    for _ in range(400):
        jobs = windows(random, 6, shortest=1)
        feasible, rows = on_time_sets(*jobs), energy_rows(*jobs)
        core = frozenset(clashing_jobs(*jobs))
        assert core not in feasible if core else frozenset(range(6)) in feasible
        for selected in (range(6), range(5), range(4)):
            if cut := edge_finding_cut(*jobs, selected):
                assert load(cut, selected) > cut.limit
                rows.append(cut)
                lifted += 1
        assert all(load(row, subset) <= row.limit for row in rows for subset in feasible)
    assert lifted > 20


def test_the_sweep_finds_the_fullest_interval_from_each_release():
    random = Random(3)
    for _ in range(50):
        r, p, d = windows(random, 7)
        jobs = WeightedJobs.of(one_machine("late-tasks", p, d, release=r))
        shares = [random.uniform(0.1, 1) for _ in p]
        for excess, begin, _ in overloads(jobs, shares, lambda: None):
            ends = (end for end in jobs.dues if end > begin)
            rows = (energy_row(jobs.releases, jobs.durations, jobs.dues, begin, end) for end in ends)
            most = max(sum(shares[job] * part for job, part in terms.items()) - room for terms, room in rows)
            assert excess == pytest.approx(most)


def test_energy_rows_are_necessary_but_not_sufficient():
    assert Cut({0: 1, 1: 1}, 1) in energy_rows(*columns((0, 3, 4), (1, 1, 2)))
    for jobs in (X, columns((2, 1, 3), (0, 3, 6), (2, 1, 6))):
        assert clashing_jobs(*jobs) and not energy_rows(*jobs)
    assert set(clashing_jobs(*X)) >= {3, 4, 5, 6, 7}


def test_edge_finding_cuts_of_the_examples():
    assert edge_finding_cut(*columns((0, 2, 5), (3, 3, 6), (1, 1, 2)), range(3)) == ({0: 2, 1: 3, 2: 2}, 6)
    assert edge_finding_cut(*X, range(9)) == (dict.fromkeys([0, 1, 2, 3, 5, 6], 11) | {4: 3, 7: 3}, 71)
    assert edge_finding_cut(*columns((0, 2, 4), (3, 1, 5), (0, 2, 2)), range(3)) is None  # it is feasible
    assert edge_finding_cut(*columns((1, 1, 4), (1, 3, 6), (4, 1, 5), (2, 1, 7)), range(4))  # lost in print
    assert edge_finding_cut(*columns((0, 3, 6), (1, 1, 3), (2, 1, 6), (2, 1, 3)), range(4)) is None  # missed
    with pytest.raises(dueline.ModelError, match="not the index of a job"):
        edge_finding_cut(*X, [9])
