from itertools import combinations
from random import Random

import pytest
from subset_programs import least_cost, order_cost

from dueline import ModelError
from dueline.classic.graphical import knapsack, maximum_tardiness, minimum_late_work, partition
from dueline.classic.graphical.piecewise import Piecewise
from dueline.classic.pace import Pace


def function(pieces, last=10**6):
    return Piecewise(pieces, last, Pace())


def instances():
    random = Random(0)
    for _ in range(150):
        p = [random.randint(0, 9) for _ in range(random.randint(0, 6))]
        yield p, [random.randint(-3, sum(p) + 1) for _ in p], [random.randint(0, 5) for _ in p]


def subsets(size):
    return [part for count in range(size + 1) for part in combinations(range(size), count)]


def test_operations_are_pointwise():
    random = Random(1)
    for _ in range(300):
        f, g = (
            function(
                (at, random.randint(-4, 4), random.randint(-20, 20))
                for at in sorted(random.sample(range(-9, 9), 4))
            )
            for _ in range(2)
        )
        shift = random.randint(-5, 5)
        a, b = f.window(shift, -12, 12), g.window(0, -12, 12)
        total, least = a.plus(b), a.least(b)
        for t in range(-12, 13):
            assert (total(t), least(t)) == (f(t + shift) + g(t), min(f(t + shift), g(t)))


@pytest.mark.parametrize("table", [False, True])
def test_maximum_tardiness_matches_the_subset_program(table):
    for p, d, w in instances():
        for weights in (None, w):

            def cost(job, end, d=d, weights=weights):
                return -(weights[job] if weights else 1) * max(0, end - d[job])

            found = maximum_tardiness(p, d, weights, table=table)
            assert -found.value == least_cost(p, cost) == order_cost(p, cost, found.order)


@pytest.mark.parametrize("table", [False, True])
def test_late_work_matches_the_subset_program(table):
    for p, d, _ in instances():

        def cost(job, end, p=p, d=d):
            return min(p[job], max(0, end - d[job]))

        found = minimum_late_work(p, d, table=table)
        assert found.value == least_cost(p, cost) == order_cost(p, cost, found.order)


def test_worked_examples():
    assert maximum_tardiness([30, 22, 12, 5], [32, 35, 38, 40])[:2] == (75, [1, 0, 2, 3])
    assert maximum_tardiness([30, 22, 12, 5], [32, 35, 38, 4]).value == 111  # the due date as printed
    assert minimum_late_work([2, 5, 3, 2, 4], [3, 9, 9, 10, 10]).value == 6
    assert knapsack([5, 7, 6, 3], [2, 3, 5, 7], 9)[:2] == (13, [1, 2])
    assert knapsack([5, 7, 6, 5, 4, 8, 6], [2, 3, 5, 4, 2, 3, 4], 10).value == 24
    assert knapsack([5, 7, 6, 5], [2, 3, 5, 4], 7).value == 12  # printed as 13
    assert partition([100, 70, 50, 20])[:2] in [(0, [0, 3]), (0, [1, 2])]
    assert partition([3, 1])[:2] == (2, [0])  # no sum lies inside the window


def test_work_does_not_grow_with_the_scale():
    random, size = Random(2), 40
    p, d = ([random.randint(1, most) for _ in range(size)] for most in (100, 2000))
    large_p, large_d = ([value * 10**6 for value in column] for column in (p, d))
    small, large = maximum_tardiness(p, d), maximum_tardiness(large_p, large_d)
    assert large.value == small.value * 10**6 and large.states <= size * (size + 3) // 2
    assert knapsack(d, p, 900).states == knapsack(large_d, large_p, 900 * 10**6).states
    assert partition(p).states == partition(large_p).states
    with pytest.raises(ModelError, match="too large; use table=False"):
        maximum_tardiness(large_p, large_d, table=True)


def test_knapsack_matches_enumeration_with_negative_data():
    random = Random(3)
    for _ in range(300):
        size, capacity = random.randint(0, 7), random.randint(-3, 20)
        values, weights = ([random.randint(-3, 9) for _ in range(size)] for _ in range(2))
        fitting = [part for part in subsets(size) if sum(weights[item] for item in part) <= capacity]
        if not fitting:
            with pytest.raises(ModelError, match="as little as the capacity"):
                knapsack(values, weights, capacity)
            continue
        found = knapsack(values, weights, capacity)
        assert tuple(found.items) in fitting and found.value == sum(values[item] for item in found.items)
        assert found.value == max(sum(values[item] for item in part) for part in fitting)


def test_partition_matches_enumeration_and_the_full_function_type():
    random = Random(4)
    for _ in range(200):
        numbers = [random.randint(0, random.choice([5, 200])) for _ in range(random.randint(0, 7))]
        found, total = partition(numbers), sum(numbers)
        gaps = [abs(2 * sum(numbers[item] for item in part) - total) for part in subsets(len(numbers))]
        assert found.value == min(gaps) == 2 * sum(numbers[item] for item in found.items) - total
        distance = function([(-1, -1, 0), (0, 1, 0)])
        for number in numbers:
            total -= number
            distance = distance.window(number, -total, total).least(distance.window(-number, -total, total))
        assert distance(0) == found.value
