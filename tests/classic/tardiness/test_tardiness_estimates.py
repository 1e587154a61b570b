from itertools import permutations
from random import Random

import pytest
from subset_programs import least_tardiness, one_machine

import dueline
from dueline.classic import tardiness
from dueline.classic.lateness import Inequality
from dueline.classic.pace import Pace
from dueline.classic.tardiness.baptiste import equal_lengths_order
from dueline.instances.generators import potts_van_wassenhove, tardiness_halves, tardiness_releases
from dueline.instances.objectives import objective_value

X5 = [15, 14, 13, 12, 11], [30, 31, 32, 33, 34]
HEURISTICS = ["truncated-decomposition", "ant-colony", "ant-decomposition"]


def instances(count, longest=6, shortest=1):
    random = Random(longest)
    for _ in range(count):
        p = [random.randint(shortest, longest) for _ in range(random.randint(1, 7))]
        latest = random.randint(0, sum(p))
        yield p, [random.randint(latest // 2, latest) for _ in p]


def cost(model, order):
    return objective_value(dueline.Schedule.from_order(model, order), dueline.Objective.TARDINESS)


def best_order_cost(model):
    return min(cost(model, order) for order in permutations(range(model.size)))


def test_bounds_of_the_worked_example():
    assert tardiness.tardiness_bounds(*X5) == (52, 61)
    assert tardiness.common_due_estimate(*X5, 34)[0] == 49
    assert tardiness.planted_due_date(X5[0], 55) == 32


def test_bounds_hold():
    for p, d in instances(300):
        best, (lower, upper) = least_tardiness(p, d), tardiness.tardiness_bounds(p, d)
        assert tardiness.common_due_estimate(p, d, max(d))[0] <= lower <= best <= upper
        for due in range(min(d), max(d) + 1):
            estimate, error = tardiness.common_due_estimate(p, d, due)
            assert abs(best - estimate) <= error


def test_the_estimate_counts_due_dates_on_both_sides():
    estimate, error = tardiness.common_due_estimate([2, 1], [1, 0], 0)  # the printed error is 0
    assert estimate == 4 and error >= 1


def test_a_planted_optimum_is_the_optimum():
    for wanted, (p, _) in enumerate(instances(30)):
        assert least_tardiness(p, [tardiness.planted_due_date(p, wanted)] * len(p)) == wanted


def test_emmons_rules_keep_an_optimum():
    ordered = pairs = 0
    for p, d in instances(300, shortest=0):
        best, (arcs, raised) = least_tardiness(p, d), tardiness.emmons_rules(p, d)
        assert least_tardiness(p, d, arcs=arcs) == best == least_tardiness(p, raised) + sum(raised) - sum(d)
        ordered, pairs = ordered + len(arcs), pairs + len(p) * (len(p) - 1) // 2
    assert ordered > 0.8 * pairs


@pytest.mark.parametrize("epsilon", [0, 0.1, 1, 20])
def test_rounding_stays_within_its_guarantee(epsilon):
    for p, d in instances(80, longest=1000):
        model = one_machine("tardiness", p, d, weight=[3] * len(p))
        result = dueline.solve(model, algorithm="rounded-decomposition", parameters={"epsilon": epsilon})
        best = 3 * least_tardiness(p, d)
        assert result.bound <= best <= result.objective <= best + result.guarantee <= (1 + epsilon) * best


def test_rounding_leaves_the_due_dates_alone():
    assert (
        dueline.solve(one_machine("tardiness", [1, 3], [4, 1]), algorithm="rounded-decomposition").objective
        == 2
    )


@pytest.mark.parametrize("algorithm", HEURISTICS)
def test_heuristics_solve_small_instances_and_claim_no_more(algorithm):
    hits = 0
    for p, d in instances(30, longest=30, shortest=0):
        result, best = (
            dueline.solve(one_machine("tardiness", p, d), algorithm=algorithm),
            least_tardiness(p, d),
        )
        assert result.bound <= best <= result.objective
        hits += result.objective == best
    assert hits >= 29


@pytest.mark.parametrize("algorithm", HEURISTICS)
def test_heuristics_repeat_themselves(algorithm):
    model = potts_van_wassenhove(14)
    first, second = (dueline.solve(model, algorithm=algorithm, seed=5) for _ in range(2))
    assert first.schedule.starts == second.schedule.starts


def test_the_truncated_search_is_exact_only_with_the_whole_tree():
    model = tardiness_halves(12)
    short, whole = (
        dueline.solve(model, algorithm="truncated-decomposition", parameters={"nodes": nodes})
        for nodes in (9, 999)
    )
    assert (short.status, whole.status) == ("feasible", "optimal")
    assert short.objective >= whole.objective == least_tardiness(model.durations, model.dues)


def test_interpolation_comes_close_but_bounds_nothing():
    assert tardiness.estimate_tardiness([1], [1], points=2) == pytest.approx(
        0.177, abs=1e-3
    )  # the optimum is 0
    model = potts_van_wassenhove(15)
    estimate = tardiness.estimate_tardiness(model.durations, model.dues)
    assert estimate == pytest.approx(dueline.solve(model).objective, rel=0.05)


def with_releases(random, size):
    r, p, d = ([random.randint(low, high) for _ in range(size)] for low, high in [(-3, 9), (0, 5), (-3, 15)])
    return one_machine("tardiness", p, d, release=r, weight=[2] * size)


def test_no_order_costs_more_than_the_distance_more():
    random = Random(1)
    for _ in range(100):
        first, second = (with_releases(random, 3) for _ in range(2))
        gap = max(abs(cost(first, order) - cost(second, order)) for order in permutations(range(3)))
        assert (
            gap <= tardiness.tardiness_distance(first, second) == tardiness.tardiness_distance(second, first)
        )


def test_the_distance_of_the_worked_example():
    model = one_machine("tardiness", [3, 1], [3, 4], release=[0, 2])
    assert tardiness.tardiness_distance(model, one_machine("tardiness", [1, 1], [3, 3], release=[0, 2])) == 5
    assert dueline.solve(model, algorithm="project-tardiness").objective == 0


def test_projection_stays_within_its_guarantee():
    random = Random(2)
    for seed in range(60):
        model = with_releases(random, random.randint(1, 5)) if seed % 2 else tardiness_releases(4, seed=seed)
        result, best = dueline.solve(model, algorithm="project-tardiness"), best_order_cost(model)
        assert result.bound <= best <= result.objective <= best + result.guarantee


def test_equal_lengths_with_any_releases():
    random = Random(3)
    for _ in range(60):
        size, length = random.randint(1, 5), random.randint(1, 4)
        r, d = ([random.randint(-2, most) for _ in range(size)] for most in (7, 14))
        model = one_machine("tardiness", [length] * size, d, release=r)
        assert cost(model, equal_lengths_order(r, length, d, Pace())) == best_order_cost(model)


def test_the_linear_program_finds_the_nearest_common_values():
    model = one_machine("tardiness", [3, 1], [3, 4], release=[0, 2])
    rows = {
        field: [Inequality({(field, "1"): sign, (field, "2"): -sign}) for sign in (1, -1)]
        for field in ("release", "duration", "due")
    }
    assert tardiness.nearest_times(model, rows["duration"] + rows["due"]).distance == pytest.approx(5)
    assert tardiness.nearest_times(model, rows["release"]).releases == pytest.approx([1, 1])
    assert tardiness.nearest_times(model, [Inequality({("duration", "1"): 1}, -1)]) is None


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda: tardiness.tardiness_bounds([1, 2], [1]), "dues has 1 values, but should have 2"),
        (lambda: tardiness.emmons_rules([1, -2], [1, 1]), r"durations\[1\] must be at least 0"),
        (lambda: tardiness.common_due_estimate(*X5, 99), "latest due date"),
        (lambda: tardiness.estimate_tardiness(*X5, reach=1), "reach"),
        (lambda: tardiness.tardiness_distance(tardiness_releases(2), tardiness_releases(3)), "same tasks"),
    ],
)
def test_bad_input_is_named(call, reason):
    with pytest.raises(dueline.ModelError, match=reason):
        call()
