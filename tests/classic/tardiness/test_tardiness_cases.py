from itertools import combinations, permutations
from random import Random

import pytest
from enumeration import optimum
from subset_programs import least_tardiness, one_machine

import dueline
from dueline.classic.graphical import partition
from dueline.classic.tardiness import canonical_optimum, supplied_schedule
from dueline.instances import generators

X5 = [15, 14, 13, 12, 11], [30, 31, 32, 33, 34]


def spaced(random, size):
    p = [random.randint(1, random.choice([3, 20])) for _ in range(size)]
    d = [random.randint(-20, 10)]
    for length in p[1:]:
        d.append(d[-1] + length + random.randint(1, 3))
    return p, d


def fixed_count(random, size):
    p = [random.randint(50, 55) for _ in range(size)]
    early = random.randint(0, size)
    return p, [random.randint(55 * early, 50 * early + 49) for _ in p]


def near_common(random, size):
    unit = random.choice([1, 1, 4])
    p = [unit * random.randint(1, 5) for _ in range(size)]
    due = random.randint(-3, sum(p))
    return p, [due + random.randint(0, unit) for _ in p]


def one_group(random, size):
    p = sorted((random.randint(3, 12) for _ in range(size)), reverse=True)
    due = random.randint(-3, sum(p))
    return p, sorted(due + random.randint(0, p[-1]) for _ in p)


def opposed(random, size):
    p = sorted((random.randint(1, random.choice([5, 20])) for _ in range(size)), reverse=True)
    due, reach = random.randint(-3, sum(p) // 2), random.randint(0, sum(p) // 2)
    return p, sorted(due + random.randint(0, reach) for _ in p)


CASES = {
    "first-split": spaced,
    "fixed-tardy-count": fixed_count,
    "near-common-due-date": near_common,
    "first-or-last": one_group,
    "first-or-last-table": one_group,
    "due-date-groups": opposed,
}


def proved(model, algorithm):
    result = dueline.solve(model, algorithm=algorithm)
    assert result.status == "optimal"
    return result.objective


@pytest.mark.parametrize("algorithm", CASES)
def test_each_case_is_solved_exactly(algorithm):
    random = Random(algorithm)
    for _ in range(200):
        p, d = CASES[algorithm](random, random.randint(1, 7))
        origin, weight = random.randint(-9, 9), random.randint(1, 3)
        p, d = [*p, 0], [origin + due for due in [*d, random.randint(-2, 2)]]
        model = one_machine("tardiness", p, d, release=[origin] * len(p), weight=[weight] * len(p))
        assert proved(model, algorithm) == weight * least_tardiness(p, d, origin)


@pytest.mark.parametrize("algorithm", CASES)
def test_each_case_agrees_with_decomposition_on_more_jobs(algorithm):
    random = Random(algorithm)
    for _ in range(40):
        model = one_machine("tardiness", *CASES[algorithm](random, 9 if "count" in algorithm else 16))
        assert proved(model, algorithm) == proved(model, "decomposition")


@pytest.mark.parametrize("algorithm", CASES)
def test_each_case_copes_when_no_task_takes_time(algorithm):
    assert proved(one_machine("tardiness", [0, 0], [-2, 1]), algorithm) == 2


@pytest.mark.parametrize(
    ("algorithm", "p", "d", "best"),
    [
        ("first-split", [6, 2, 3, 1], [2, 5, 9, 11], 9),
        ("fixed-tardy-count", *X5, 56),
        ("fixed-tardy-count", [2, 2], [0, 1], 5),  # the printed table gives 7
        ("fixed-tardy-count", [13, 11, 10, 9], [13, 16, 18, 18], 44),  # and, repaired, 45
        ("fixed-tardy-count", X5[0], [18, 19, 20, 21, 22], 95),
        ("near-common-due-date", [12, 20, 8, 16], [18, 17, 20, 16], 59),
        ("first-or-last", *X5, 56),
        ("first-or-last-table", *X5, 56),
        ("due-date-groups", [10, 10, 2], [7, 9, 10], 18),
        ("due-date-groups", [8, 6, 5, 3, 2], [6, 8, 14, 15, 20], 18),
    ],
)
def test_worked_examples(algorithm, p, d, best):
    assert proved(one_machine("tardiness", p, d), algorithm) == best


@pytest.mark.parametrize(
    ("algorithm", "p", "d", "reason"),
    [
        ("first-split", [1, 3], [0, 3], "task '2' is due no more than its duration after task '1'"),
        ("fixed-tardy-count", X5[0], [32, 33, 34, 35, 36], "may depend on the order"),
        ("near-common-due-date", [2, 4], [1, 4], "differ by more than 2"),
        ("first-or-last", [3, 2], [1, 4], "more than the shortest duration"),
        ("first-or-last-table", [10**9, 10**9], [1, 4], "too large"),
        ("due-date-groups", [2, 3], [1, 2], "task '2' is both longer than task '1' and due later"),
        ("slot-assignment", [2, 3], [1, 2], "not all equal"),
        ("supply-order", [2, 2], [1, 2], "0 consumables"),
    ],
)
def test_refusals_name_the_condition(algorithm, p, d, reason):
    with pytest.raises(dueline.UnsupportedError, match=reason):
        dueline.solve(one_machine("tardiness", p, d), algorithm=algorithm)


@pytest.mark.parametrize("objective", ["tardiness", "late-tasks", "completion"])
def test_slots_match_enumeration(objective):
    random, infeasible = Random(objective), 0
    for _ in range(50):
        size, length = random.randint(1, 5), random.randint(1, 3)
        model = one_machine(
            objective,
            [length] * size,
            [1, *(random.choice([None, *range(-5, 9)]) for _ in range(size - 1))],
            release=[length * random.randint(0, 3) - 4 for _ in range(size)],
            deadline=[random.choice([None, None, random.randint(0, 9)]) for _ in range(size)],
            weight=[random.randint(0, 5) for _ in range(size)],
        )
        result = dueline.solve(model, algorithm="slot-assignment")
        infeasible += result.status == "infeasible"
        assert result.status in ("optimal", "infeasible") and (result.objectives or None) == optimum(model)
    assert infeasible


def test_slots_refuse_releases_off_the_grid():
    # Fixed slots would give 23 here; the optimum is 17.
    model = one_machine("tardiness", [3, 3], [0, 2], release=[0, 1], weight=[1, 5])
    with pytest.raises(dueline.UnsupportedError, match="multiples of the duration"):
        dueline.solve(model, algorithm="slot-assignment")


def supplied(length, dues, uses, deliveries):
    model = dueline.Model()
    machine, stock = model.add_machine("machine"), model.add_consumable("stock", deliveries)
    for name, (due, use) in enumerate(zip(dues, uses, strict=True)):
        model.add_task(str(name), length, machine, due=due, consumes={stock: use})
    model.minimize("tardiness")
    return model


def test_supply_order_matches_enumeration():
    random = Random(3)
    for _ in range(50):
        dues, uses = (sorted(random.randint(0, most) for _ in range(4))[::-1] for most in (9, 3))
        deliveries = {random.randint(-2, 9): random.randint(1, 5) for _ in range(3)}
        model = supplied(random.randint(1, 3), dues, uses, deliveries)
        result = dueline.solve(model, algorithm="supply-order")
        assert result.status in ("optimal", "infeasible") and (result.objectives or None) == optimum(model)


def test_supply_order_refuses_a_greedy_urgent_task():
    with pytest.raises(dueline.UnsupportedError, match="'0' is due before task '1' but consumes more"):
        dueline.solve(supplied(1, [1, 2], [3, 1], {0: 4}), algorithm="supply-order")


def test_an_order_waits_for_its_deliveries():
    model = supplied(2, [0, 0, 0], [1, 3, 0], {1: 2, 7: 2})
    assert supplied_schedule(model, "012").starts == [1, 7, 9]
    assert supplied_schedule(model, "210").starts == [9, 7, 0]
    assert supplied_schedule(supplied(2, [0], [5], {1: 4}), "0") is None
    with pytest.raises(dueline.ModelError, match="every task"):
        supplied_schedule(model, "01")


def test_the_supply_family_can_run_without_a_pause():
    model = generators.supply_triples(2, seed=1)
    ends = {max(supplied_schedule(model, order).ends) for order in permutations(model.names)}
    assert min(ends) == 200 < max(ends)


def number_lists():
    random = Random(4)
    return [[random.randint(1, 7) for _ in range(random.randint(2, 4))] for _ in range(25)]


def test_du_leung_examples():
    model = generators.du_leung_instance([1, 1])
    assert model.durations == [76, 75, 9, 73, 72, 9, 9] and model.dues == [76, 80, 84, 157, 159, 165, 175]
    assert canonical_optimum([1, 1]).value == 336 and canonical_optimum([1, 2, 3]).value == 3852


def test_du_leung_meets_its_bound_exactly_when_the_numbers_split():
    for numbers in number_lists():
        model, found, count = generators.du_leung_instance(numbers), canonical_optimum(numbers), len(numbers)
        p = model.durations
        pairs, half = [p[3 * i] + p[3 * i + 1] for i in range(count)], p[-1] // (4 * count + 1)
        bound = sum(pairs) // 2 + count * (sum(p) - half) - count * (count - 1) * p[-1] // 2
        bound -= sum((count - i) * pair for i, pair in enumerate(pairs))
        assert bound <= found.value == proved(model, "decomposition")
        assert (found.value == bound) == (partition(numbers).value == 0)
        side = sum(numbers[job // 3] for job in found.order[: 2 * count] if job % 3 == 0)
        assert (2 * side == sum(numbers)) == (found.value == bound)


def test_lazarev_gafarov_examples():
    model = generators.lazarev_gafarov_instance([1, 1])
    assert model.durations == [162, 160, 146, 144, 128] and model.dues == [415, 418, 429, 430, 434]
    assert proved(model, "first-or-last") == 473
    assert proved(generators.lazarev_gafarov_instance([1, 2, 3]), "first-or-last") == 57081


def test_lazarev_gafarov_ends_on_the_due_date_exactly_when_the_numbers_split():
    for numbers in number_lists():
        model = generators.lazarev_gafarov_instance(numbers)
        result = dueline.solve(model, algorithm="first-or-last")
        assert result.objective == proved(model, "decomposition")
        sums = {sum(part) for size in range(5) for part in combinations(numbers, size)}
        assert (result.schedule.ends[-1] == model.dues[-1]) == (sum(numbers) / 2 in sums)


@pytest.mark.parametrize("name", ["du-leung", "lazarev-gafarov", "tardiness-releases", "supply-triples"])
def test_the_seed_decides_the_instance(name):
    family = generators.FAMILIES[name]
    assert family(5, seed=1).durations == family(5, seed=1).durations != family(5, seed=2).durations
    with pytest.raises(dueline.ModelError, match="size"):
        family(0)
