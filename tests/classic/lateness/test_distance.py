from itertools import combinations, permutations
from random import Random

import pytest
from enumeration import optimum
from lateness_cases import draw, least_lateness, machine, table_1_1, triples_of

from dueline import Model, ModelError, Result, Schedule, Status, UnsupportedError, check, solve
from dueline.classic import lateness
from dueline.classic.lateness import Inequality, distance, reuse_plan
from dueline.instances.objectives import objective_value

REDUCTIONS = ["due-dates", "releases", "durations", "to-unit", "to-identical", "to-uniform"]


def shop(shape, times):
    """Up to four tasks on two machines. The seed `shape` fixes the structure, and `times` the numbers."""
    shape, times = Random(shape), Random(times)
    model = Model()
    hosts = [model.add_machine(name) for name in times.sample("AB", 2)]
    size, dated = shape.randint(1, 4), shape.random() < 0.8
    eligible = [shape.choice(["AB", "AB", "A", "B"]) for _ in range(size)]
    undated = [task > 0 and shape.random() < 0.2 for task in range(size)]
    for task in times.sample(range(size), size):
        modes = {host: times.randint(0, 4) for host in hosts if host.name in eligible[task]}
        due = times.randint(0, 6) if dated and not undated[task] else None
        model.add_task(str(task), machines=modes, release=times.randint(0, 3), due=due)
    for before, after in combinations(map(str, shape.sample(range(size), size)), 2):
        if shape.random() < 0.25:
            model.add_precedence(before, after, lag=shape.randint(0, 1))
        elif shape.random() < 0.2:
            model.add_no_overlap([before, after])
    return model


def as_result(schedule, bound):
    value = objective_value(schedule, schedule.model.objectives[0])
    return Result(
        model=schedule.model, status=Status.FEASIBLE, objective=value, bound=bound, schedule=schedule
    )


def flow_shop(*jobs):
    model = Model()
    hosts = [model.add_machine(f"M{stage}") for stage in range(3)]
    for job, times in enumerate(jobs):
        model.add_chain([model.add_task(f"{job}.{at}", time, hosts[at]) for at, time in enumerate(times)])
    return model


def test_every_order_of_one_machine_keeps_its_guarantee():
    for seed in range(100):
        old, random = draw("any", seed, most=4), Random(seed)
        new = machine(*([max(1, x + random.randint(-2, 2)) for x in job] for job in triples_of(old)))
        then, now = least_lateness(old), least_lateness(new)
        for order in permutations(range(old.size)):
            kept = reuse_plan(as_result(Schedule.from_order(old, order), then), new)
            assert kept.schedule.starts == Schedule.from_order(new, order).starts
            assert kept.objective - kept.guarantee <= kept.bound <= now


def test_plans_carry_over_on_unrelated_machines_and_in_shops():
    for seed in range(80):
        old, new = shop(seed, 2 * seed), shop(seed, 2 * seed + 1)
        kept = reuse_plan(solve(old), new)
        assert not check(new, kept.schedule)
        assert kept.guarantee == distance(old, new) == distance(new, old)
        assert kept.objective - kept.guarantee <= kept.bound <= optimum(new)[0] <= kept.objective


def test_the_distance_is_a_metric_that_ignores_uniform_shifts():
    for seed in range(100):
        a, b, c = (shop(seed, 3 * seed + step) for step in range(3))
        assert distance(a, a) == 0 and distance(a, c) <= distance(a, b) + distance(b, c)
    assert distance(table_1_1(), machine(*((r + 5, p, d - 9) for r, p, d in triples_of(table_1_1())))) == 0


@pytest.mark.parametrize(
    ("new", "old", "error", "far"),
    [
        ([(0, 1, 1), (0, 1, 2), (0, 1, 3)], [(0, 1, 2)] * 3, 2, 2),
        ([(0, 1, 1), (1, 1, 2), (0, 1, 3), (0, 1, 4)], [(1, 1, 2), (1, 1, 2), (0, 1, 3), (0, 0, 4)], 3, 3),
        ([(0, 1, 1), (0, 1, 2)], [(0, 1, 2), (0, 1, 0)], 1, 3),  # refutes "the error is at least half"
    ],
)
def test_the_worked_examples_on_one_machine(new, old, error, far):
    new, old = machine(*new), machine(*old)
    backwards = as_result(Schedule.from_order(old, reversed(range(old.size))), least_lateness(old))
    kept = reuse_plan(backwards, new)
    assert (kept.objective - least_lateness(new), kept.guarantee) == (error, far)


def test_the_distance_is_attained_on_unrelated_machines():
    old, new = Model(), Model()
    for model, times in ((old, (2, 2)), (new, (1, 3))):
        model.add_task("job", machines=dict(zip(map(model.add_machine, "AB"), times, strict=True)))
    kept = reuse_plan(as_result(Schedule.from_rows(old, [("job", 0, 2, "B")]), 2), new)
    assert (kept.objective, kept.guarantee, kept.bound) == (3, 2, 1)


def test_a_flow_shop_counts_every_operation():
    # Counting only each job's greatest change gives 1, and the plan loses 2.
    old, new = flow_shop((3, 1, 1), (2, 1, 1)), flow_shop((3, 1, 1), (3, 2, 2))
    kept = reuse_plan(as_result(Schedule.from_starts(old, [0, 3, 4, 3, 5, 6]), 7), new)
    assert (kept.objective, optimum(new), kept.guarantee) == (10, (8,), 3)


def test_models_that_differ_in_structure_are_refused():
    plain, linked = machine((0, 1, 1), (0, 1, 1)), machine((0, 1, 1), (0, 1, 1))
    linked.add_precedence("1", "2")
    others = {
        "the presence of '2'": machine((0, 1, 1)),
        "a due date of '2'": machine((0, 1, 1), (0, 1, None)),
        "the precedence of '1' and '2'": linked,
    }
    for words, other in others.items():
        with pytest.raises(ModelError, match=words):
            distance(plain, other)
    linked.add_precedence("2", "1")
    with pytest.raises(UnsupportedError, match="cycle"):
        distance(linked, linked)
    with pytest.raises(ModelError, match="no plan"):
        reuse_plan(Result(model=plain, status=Status.UNKNOWN), plain)


def test_projections_land_in_their_class_at_the_stated_distance():
    for seed in range(300):
        model = draw("any", seed)
        jobs = triples_of(model)
        gaps = [(r - s, d - e, d - r - p - (e - s - q)) for r, p, d in jobs for s, q, e in jobs]
        late = max(d - r - p for r, p, d in jobs) - min(d - r for r, _, d in jobs)
        trades = {a: a + max([0] + [due for gap, due, _ in gaps if gap > a]) for a, _, _ in gaps if a >= 0}
        cases = [
            (lateness.project_slack(model), lateness.outside_slack_class, max(min(g[1:]) for g in gaps)),
            (lateness.project_hoogeveen(model), lateness.outside_hoogeveen_class, max(0, late)),
            (lateness.project_reversed(model), lateness.outside_reversed_class, trades[0]),
            (
                lateness.project_reversed(model, move_releases=True),
                lateness.outside_reversed_class,
                min(trades.values()),
            ),
        ]
        for projection, outside, expected in cases:
            assert outside(projection.model) is None
            assert projection.distance == distance(model, projection.model) == expected


@pytest.mark.parametrize(
    ("project", "dues", "far", "best"),
    [
        (lateness.project_slack, [14, 14, 13, 13, 12, 11, 11, 11], 4, 13),
        (lateness.project_hoogeveen, [17, 18, 13, 15, 15, 12, 13, 14], 1, 9),
        (lateness.project_reversed, [16, 18, 18, 16, 18, 18, 18, 18], 7, 9),
    ],
)
def test_the_projections_of_table_1_1(project, dues, far, best):
    near, reached, _ = project(table_1_1())
    assert (near.dues, reached, solve(near, algorithm="carlier").objective) == (dues, far, best)


def test_moving_a_release_can_be_nearer():
    model = machine((0, 1, 0), (1, 1, 2))
    assert [lateness.project_reversed(model, move_releases=move).distance for move in (False, True)] == [2, 1]


def test_the_linear_program_over_all_orders_matches_the_closed_forms():
    for seed in range(12):
        model = draw("any", seed, most=3)
        for rows, closed in (
            (lateness.slack_class_rows, lateness.project_slack(model)),
            (lateness.reversed_class_rows, lateness.project_reversed(model, move_releases=True)),
        ):
            reached = [lateness.project_linear(model, rows(names)) for names in permutations(model.names)]
            assert min(projection.distance for projection in reached) == closed.distance


def test_a_fractional_projection_is_scaled():
    near, far, scale = lateness.project_linear(machine((0, 5, 9)), [Inequality({("duration", "1"): 3}, 7)])
    assert (near.durations, far, scale) == ([7], 2, 3)


@pytest.mark.parametrize(
    ("terms", "words"),
    [({("duration", "1"): 1}, "no instance"), ({("weight", "1"): 1}, "weight"), ({("due", "9"): 1}, "'9'")],
)
def test_bad_inequalities_are_refused(terms, words):
    with pytest.raises(ModelError, match=words):
        lateness.project_linear(machine((0, 5, 9)), [Inequality(terms, -1)])


@pytest.mark.parametrize("name", REDUCTIONS)
def test_reductions_keep_their_guarantee(name):
    for seed in range(30):
        model = shop(seed, seed)
        result = solve(model, algorithm=f"reduce-{name}")
        assert result.objective - result.guarantee <= result.bound <= optimum(model)[0] <= result.objective
        assert result.guarantee == getattr(lateness, f"reduce_{name}".replace("-", "_"))(model).distance


def test_reductions_cost_what_the_table_says():
    for seed in range(100):
        model = draw("any", seed)
        median = sorted(model.durations)[(model.size - 1) // 2]
        levelling = sum(abs(duration - median) for duration in model.durations)
        assert lateness.reduce_due_dates(model).distance == max(model.dues) - min(model.dues)
        assert lateness.reduce_due_dates(model).model.objectives == ("makespan",)
        assert lateness.reduce_releases(model).distance == max(model.releases) - min(model.releases)
        assert lateness.reduce_durations(model).distance == levelling
        unit, far, _ = lateness.reduce_to_unit(model)
        assert far <= levelling + 2 * (median - 1) and set(unit.durations) == {median}
        assert not any(time % median for time in unit.releases + unit.dues)
        choices = shop(seed, seed)
        spreads = (max(dict(m).values()) - min(dict(m).values()) for m in choices.alternatives.values())
        assert lateness.reduce_to_identical(choices).distance == sum(spreads)


def test_the_few_durations_are_the_best_ones():
    assert [lateness.reduce_durations(table_1_1(), k).distance for k in (1, 2, 3, 99)] == [9, 5, 3, 0]
    for seed in range(200):
        random = Random(seed)
        times, count = [random.randint(0, 25) for _ in range(random.randint(4, 9))], random.randint(1, 4)
        near, far, _ = lateness.reduce_durations(machine(*((0, time, 0) for time in times)), count)
        costs = (sum(min(abs(t - k) for k in kept) for t in times) for kept in combinations(times, count))
        assert far == min(costs) and len(set(near.durations)) <= count
    assert solve(table_1_1(), algorithm="reduce-durations", parameters={"distinct": 3}).guarantee == 3
    with pytest.raises(ModelError, match="distinct"):
        solve(table_1_1(), algorithm="reduce-durations", parameters={"distinct": 1.5})


def test_uniform_machines_are_found_under_noise():
    model, random = Model(), Random(1)
    slowness = {model.add_machine(name): factor for name, factor in zip("ABC", (2, 3, 7), strict=True)}
    for task in range(8):
        work = random.randint(5, 30)
        model.add_task(str(task), machines={m: work * factor + (task == 3) for m, factor in slowness.items()})
    near, far, _ = lateness.reduce_to_uniform(model)
    assert far <= 2 < lateness.reduce_to_identical(model).distance
    rows = [[time for _, time in near.modes(task)] for task in range(8)]
    assert all(row[0] * rows[0][at] == row[at] * rows[0][0] for row in rows for at in (1, 2))
