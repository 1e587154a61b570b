"""The proofs about late jobs hold at any scale, and whatever floating point suggests."""

from random import Random

import pytest
from subset_programs import least_late_weight, on_time_sets, one_machine

import dueline
from dueline.classic.late_jobs import Cut, energy_rows, master
from dueline.classic.late_jobs.gomory import gomory_cut
from dueline.classic.late_jobs.idle_cuts import IdleCuts
from dueline.classic.late_jobs.jobs import WeightedJobs
from dueline.classic.late_jobs.knapsacks import Knapsacks
from dueline.classic.late_jobs.separation import Separator
from dueline.classic.late_jobs.solvers import sweep_paths
from dueline.engine.limits import Limits
from dueline.instances.generators import late_jobs_s
from dueline.reference.linear import LinearProgram
from dueline.search.run import Run

MISJUDGED = 2201  # a seed on which SCIP calls a worse set optimal


def millions(seed, size=6, base=1000):
    """Times in the millions, and nearly equal weights."""
    random = Random(seed)
    r = [random.randint(0, 400_000 * size) for _ in range(size)]
    p = [random.randint(500_000, 1_700_000) for _ in range(size)]
    d = [a + b + random.randint(0, 1_700_000) for a, b in zip(r, p, strict=True)]
    return one_machine("late-tasks", p, d, release=r, weight=[base + random.randint(0, 50) for _ in p])


def any_scale(random, size):
    unit, base = random.choice([1, 1, 10**5, 2**46]), random.choice([0, 0, 1000, 2**34])
    reach, slack = random.choice([10, 40]), random.choice([5, 20, 40])
    r = [random.randint(0, reach * unit) for _ in range(size)]
    p = [random.randint(0, 12 * unit) for _ in range(size)]
    d = [a + b + random.randint(0, slack * unit) for a, b in zip(r, p, strict=True)]
    return one_machine("late-tasks", p, d, release=r, weight=[base + random.randint(1, 30) for _ in p])


def unsolved(model):
    run, jobs = Run(model), WeightedJobs.of(model)
    jobs.offer(run, [])
    return run, jobs


@pytest.mark.parametrize("algorithm", ["auto", "late-branch-and-cut", "late-cut-loop"])
def test_times_in_the_millions_with_nearly_equal_weights(algorithm):
    for seed in (MISJUDGED, *range(20)):
        result = dueline.solve(millions(seed), algorithm=algorithm)
        assert (result.status, result.objective) == ("optimal", least_late_weight(millions(seed))), seed


@pytest.mark.parametrize("first_nodes", [0, 500])
def test_branch_and_cut_alone_is_exact(first_nodes, monkeypatch):
    monkeypatch.setattr(master, "_FIRST_NODES", first_nodes)
    random, nodes = Random(first_nodes), 0
    for _ in range(150):
        run, jobs = unsolved(any_scale(random, 10))
        master.Master(run, jobs, range(jobs.size)).solve()
        assert run.lower == run.upper == least_late_weight(run.model)
        nodes += run.nodes
    assert nodes > 50


@pytest.mark.parametrize("shift", [1, 3, 18, 48])
def test_a_sweep_in_cells_of_any_size_is_exact(shift):
    random = Random(shift)
    for _ in range(100):
        run, jobs = unsolved(any_scale(random, 8))
        sweep_paths(run, jobs, 1000, max(shift, jobs.dues[-1].bit_length() - 10))
        assert run.lower == run.upper == least_late_weight(run.model)


@pytest.mark.parametrize("algorithm", ["late-branch-and-cut", "late-cut-loop", "late-big-m"])
@pytest.mark.parametrize("guess", [None, [0.0] * 1000])
def test_the_integer_solver_is_not_believed(algorithm, guess, monkeypatch):
    monkeypatch.setattr(LinearProgram, "guess_integers", lambda *_, **__: guess)
    for seed in range(6):
        model = late_jobs_s(10, seed=seed, k_r=20, k_d=10)
        result = dueline.solve(model, algorithm=algorithm)
        assert (result.status, result.objective) == ("optimal", least_late_weight(model))


def test_any_prices_give_a_true_bound_and_any_multiples_a_true_cut():
    random = Random(0)
    for _ in range(100):
        jobs = WeightedJobs.of(any_scale(random, 6))
        sizes = [[random.randint(0, 2**21) for _ in range(6)] for _ in range(3)]
        rows = [Cut(dict(enumerate(row)), 2**22) for row in sizes]
        subsets = ([job for job in range(6) if bits >> job & 1] for bits in range(64))
        fitting = [subset for subset in subsets if not any(row.forbids(subset) for row in rows)]
        knapsacks = Knapsacks(jobs.weights, lambda: None)
        for row in sizes:
            knapsacks.add(row, 2**22)
        odd = [float("inf"), float("nan"), -1.0, 1e300, *(random.random() * jobs.weights[0] / 2**21,) * 9]
        bound = knapsacks.bound([(row, random.choice(odd)) for row in knapsacks.rows], knapsacks.all_free())
        assert bound >> knapsacks.shift >= max(sum(jobs.weights[job] for job in s) for s in fitting)
        cut = gomory_cut([(row, random.gauss() / 2**20) for row in rows], [random.random() for _ in range(6)])
        assert not any(map(cut.forbids, fitting))


def test_the_rows_against_a_clash_hold_for_every_feasible_set():
    random, subtle = Random(1), 0
    for _ in range(150):
        run, jobs = unsolved(any_scale(random, 8))
        columns = jobs.releases, jobs.durations, jobs.dues
        feasible, rows = on_time_sets(*columns), energy_rows(*columns)
        subsets = (frozenset(random.sample(range(8), random.randint(2, 8))) for _ in range(100))
        clashes = {s for s in subsets if s not in feasible and not any(row.forbids(s) for row in rows)}
        for selected in sorted(map(sorted, clashes))[:5]:
            cuts = Separator(run, jobs).cuts(selected)
            assert cuts[-1].forbids(selected) and not any(cut.forbids(s) for cut in cuts for s in feasible)
            subtle += len(cuts) > 1
    assert subtle > 30


def test_cuts_for_idling_hold_for_every_feasible_set():
    random, found = Random(2), 0
    for _ in range(200):
        r, p = ([random.randint(0, most) for _ in range(8)] for most in (14, 7))
        d = [random.choice([a + b + random.randint(0, 3), 26]) for a, b in zip(r, p, strict=True)]
        feasible, forwards = on_time_sets(r, p, d), IdleCuts(r, p, d, Limits())
        for _ in range(4):
            selected = random.sample(range(8), random.randint(4, 7))
            for cut in filter(
                None, (forwards.cut(selected, 0, 26), forwards.mirrored().cut(selected, -26, 0))
            ):
                assert cut.forbids(selected) and not any(map(cut.forbids, feasible))
                found += 1
    assert found > 200


def test_a_hole_before_an_urgent_job_counts_against_a_full_interval():
    # Job 0 cannot end before job 1 starts, which wastes 3. Job 3 could fill 2 of that, and job 4 nothing.
    cuts = IdleCuts([0, 3, 5, 1, 1], [5, 2, 12, 2, 6], [20, 5, 20, 20, 20], Limits())
    assert cuts.cut({0, 1, 2}, 0, 20) == ({0: 5, 1: 2 + 3, 2: 12, 4: 6}, 20)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_branch_and_cut_agrees_with_the_dynamic_program(seed):
    model = late_jobs_s(50, seed=seed, k_r=(5, 20)[seed % 2], k_d=5)
    (by_cuts, jobs), (by_paths, _) = unsolved(model), unsolved(model)
    master.Master(by_cuts, jobs, range(jobs.size)).solve()
    sweep_paths(by_paths, jobs, 20_000)
    assert by_cuts.lower == by_cuts.upper == by_paths.lower == by_paths.upper
