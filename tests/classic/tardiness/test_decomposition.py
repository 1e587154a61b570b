from itertools import product
from math import comb
from random import Random

import pytest
from enumeration import optimum
from subset_programs import least_tardiness, one_machine

import dueline
from dueline.classic.pace import Pace
from dueline.classic.tardiness import exact
from dueline.classic.tardiness.dives import Diver
from dueline.classic.tardiness.jobs import TardinessJobs
from dueline.classic.tardiness.memo import MISSING, Memo
from dueline.classic.tardiness.prices import price_bound
from dueline.classic.tardiness.search import DecompositionSearch, PriceBound
from dueline.classic.tardiness.splits import Splitter
from dueline.instances.generators import potts_van_wassenhove, tardiness_halves
from dueline.search.run import Run

X5 = [15, 14, 13, 12, 11], [30, 31, 32, 33, 34]


def draw(random, most=8):
    """Short durations and bunched due dates, for the sake of ties."""
    longest = random.choice([2, 3, 6, 30])
    p = [random.randint(1, longest) for _ in range(random.randint(1, most))]
    low = random.randint(0, sum(p))
    high = random.randint(low, sum(p))
    return by_due(p, [random.randint(low, high) for _ in p])


def by_due(p, d):
    dues, durations = zip(*sorted(zip(d, p, strict=True)), strict=True)
    return list(durations), list(dues)


def search(p, d, by_cost=True, prices=None, megabytes=1.0):
    prices = prices or PriceBound([0] * len(p), [0], 60)
    return DecompositionSearch(Splitter(p, d, by_cost), prices, megabytes, lambda: None)


def cost(p, d, order):
    assert sorted(order) == list(range(len(p)))
    return TardinessJobs(None, [], p, d, [], 1, 0).cost(order)


def test_the_worked_example():
    assert [place for place, _, _ in Splitter(*X5, False).options(list(range(5)), 0)[1]] == [0, 4]
    result = dueline.solve(one_machine("tardiness", *X5))
    assert (result.status, result.objective, result.algorithm) == ("optimal", 56, "decomposition")


@pytest.mark.parametrize(("p", "d", "best"), [([2, 1], [0, 2], 3), ([3, 2, 2, 1], [1, 3, 6, 7], 6)])
def test_the_cost_rule_keeps_a_place_that_ends_at_the_next_due_date(p, d, best):
    assert search(p, d).value(100) == best


@pytest.mark.parametrize("by_cost", [False, True])
def test_the_rules_lose_no_optimum_of_any_tiny_instance(by_cost):
    for p in product([1, 2, 3], repeat=3):
        for d in product(range(sum(p)), repeat=3):
            if list(zip(d, p, strict=True)) == sorted(zip(d, p, strict=True)):
                assert search(list(p), list(d), by_cost, megabytes=0.0).value(99) == least_tardiness(p, d)


@pytest.mark.parametrize("by_cost", [False, True])
def test_every_cutoff_gives_the_optimum_or_a_true_bound(by_cost):
    random = Random(1)
    for _ in range(500):
        p, d = draw(random)
        best, solver = least_tardiness(p, d), search(p, d, by_cost)
        for cutoff in (best // 2, best):
            assert cutoff <= solver.value(cutoff) <= best
        assert solver.value(best + 1 + random.randrange(9)) == best == cost(p, d, solver.optimal_order(best))


@pytest.mark.parametrize("scale", [1, 1009, 2**33 + 1])
def test_prices_give_a_true_bound_and_lose_no_optimum(scale):
    random = Random(scale)
    for _ in range(25):
        p, d = ([value * scale for value in column] for column in draw(random))
        prices, best = price_bound(p, d, 12, lambda: None), least_tardiness(p, d)
        solver = search(p, d, prices=prices)
        assert prices.bound(sum(prices.priced_costs), 0, sum(p)) <= best <= cost(p, d, solver.greedy_order())
        assert solver.value(best + 1) == best == cost(p, d, solver.optimal_order(best))


@pytest.mark.slow
@pytest.mark.parametrize(("factor", "spread"), [(0.6, 0.2), (0.8, 0.4), (0.4, 0.2), (0.6, 0.6), (0.9, 0.6)])
def test_the_priced_search_agrees_with_the_barest_one(factor, spread):
    model = potts_van_wassenhove(90, tardiness_factor=factor, due_range=spread)
    run = Run(model)
    jobs = exact.start(run)
    exact._solve_priced(run, jobs, 0.01)
    assert run.closed and not dueline.check(model, run.best)
    assert run.upper == search(*by_due(model.durations, model.dues), False, megabytes=64.0).value(10**9)


@pytest.mark.slow
def test_the_hardest_class_takes_few_nodes_at_300_jobs():
    result = dueline.solve(potts_van_wassenhove(300))
    assert result.status == "optimal" and result.statistics.nodes < 500_000


def test_the_tree_of_the_halves_family_has_the_published_size():
    for size in (6, 8, 10):
        diver = Diver(TardinessJobs.of(tardiness_halves(size)), Pace(), by_cost=False)
        parts, nodes = [diver.whole], 0
        while parts:
            part = parts.pop()
            longest, splits = diver.splits(part)
            nodes += 1 if splits else len(part.jobs)  # a part with no tardy job would unfold as a chain
            parts += (side for split in splits for side in diver.sides(part, longest, split))
        assert nodes == comb(size + 1, size // 2) - 1


def test_a_full_memo_forgets_but_never_lies():
    memo = Memo(0.001)
    for key in range(1, 6000):
        memo.put(key, -key, 2 * key)
    found = {key: memo.get(key, -key) for key in range(1, 6000)}
    assert MISSING in found.values() and found[5999] == 11998 and memo.get(5999, 0) == MISSING
    assert all(value in (MISSING, 2 * key) for key, value in found.items())


@pytest.mark.parametrize("parameters", [{}, {"memo_megabytes": 0, "prices": 0}])
def test_awkward_models_match_enumeration(parameters):
    random = Random(2)
    for _ in range(60):
        size, origin, weight = random.randint(1, 5), random.randint(-9, 9), random.randint(1, 3)
        model = one_machine(
            "tardiness",
            [random.randint(0, 4) for _ in range(size)],
            [origin, *(random.choice([None, *range(origin - 3, origin + 9)]) for _ in range(size - 1))],
            release=[origin] * size,
            weight=[random.choice([0, weight, weight, weight]) for _ in range(size)],
        )
        result = dueline.solve(model, algorithm="decomposition", parameters=parameters)
        assert result.status == "optimal" and result.objectives == optimum(model)


def test_times_at_the_edge_of_the_range():
    scale = 2**56 // 65
    result = dueline.solve(one_machine("tardiness", *([value * scale for value in column] for column in X5)))
    assert (result.status, result.objective) == ("optimal", 56 * scale)


@pytest.mark.slow
def test_a_limit_leaves_a_schedule_and_a_bound():
    class AfterSomeChecks:
        left = 40

        def is_set(self):
            self.left -= 1
            return self.left < 0

    result = dueline.solve(potts_van_wassenhove(400), stop=AfterSomeChecks())
    assert result.stopped_by == "request" and 0 < result.bound < result.objective


def test_different_weights_are_refused():
    # The rules would give 5 here; the optimum is 2.
    model = one_machine("tardiness", [3, 2], [3, 4], weight=[1, 5])
    with pytest.raises(dueline.UnsupportedError, match="different weights"):
        dueline.solve(model, algorithm="decomposition")


@pytest.mark.parametrize("value", [-1, 0.5, float("nan"), "many"])
def test_a_bad_parameter_is_named(value):
    with pytest.raises(dueline.ModelError, match="memo_megabytes"):
        dueline.solve(
            one_machine("tardiness", *X5), algorithm="decomposition", parameters={"memo_megabytes": value}
        )
