from itertools import combinations, product

import pytest
from lateness_cases import undominated

from dueline import Model, UnsupportedError, pareto
from dueline.classic.peaks import interval_graphs, peaks_of
from dueline.instances.generators import job_shop, resource_peaks

BOTH = pytest.mark.parametrize("algorithm", ["interval-graphs", "engine"])


def independent(durations, demands, capacity=99):
    model = Model()
    pools = [model.add_resource(f"R{number}", capacity) for number in range(len(demands[0]))]
    for task, (duration, amounts) in enumerate(zip(durations, demands, strict=True)):
        model.add_task(str(task), duration, demands=dict(zip(pools, amounts, strict=True)))
    return model


def values(model, algorithm):
    front = pareto(model, "peaks", algorithm=algorithm)
    assert front.complete and all(point.proved for point in front.points)
    assert all(peaks_of(point.schedule) == point.values[1:] for point in front.points)
    return [point.values for point in front.points]


def by_enumeration(model):
    durations, found = model.durations, set()
    for starts in product(*(range(sum(durations) - duration + 1) for duration in durations)):
        running = [
            [t for t, start in enumerate(starts) if start <= at < start + durations[t]] for at in starts
        ]
        peaks = [max(sum(use.get(task, 0) for task in tasks) for tasks in running) for use in model.demands]
        if all(peak <= pool.capacity for peak, pool in zip(peaks, model.resources, strict=True)):
            found.add((max(map(sum, zip(starts, durations, strict=True))), *peaks))
    return undominated(found)


def edges_of(cliques):
    return frozenset(pair for clique in cliques for pair in combinations(sorted(clique), 2))


def test_the_numbers_of_labelled_interval_graphs():
    graphs = [[edges_of(cliques) for cliques in interval_graphs(size)] for size in (1, 2, 3, 4, 5)]
    assert list(map(len, graphs)) == [len(set(edges)) for edges in graphs] == [1, 2, 8, 61, 822]


def test_interval_graphs_are_not_closed_under_intersection():
    graphs, whole = set(map(edges_of, interval_graphs(4))), edges_of([range(4)])
    assert {whole - {(0, 1)}, whole - {(2, 3)}} <= graphs and whole - {(0, 1), (2, 3)} not in graphs


def test_the_oracle_agrees_with_enumeration():
    for seed in range(18):
        model = resource_peaks(2 + seed % 3, seed=seed, resources=1 + seed // 6)
        assert values(model, "interval-graphs") == by_enumeration(model), seed


def test_the_engine_agrees_with_the_oracle():
    for seed in range(9):
        model = resource_peaks(5, seed=seed, resources=1 + seed % 3, max_duration=7, max_demand=9)
        assert values(model, "engine") == values(model, "interval-graphs"), seed


@BOTH
def test_the_worked_examples(algorithm):
    assert values(independent((3, 2, 2, 1), [[2], [1], [2], [3]]), algorithm) == [(3, 5), (4, 4), (6, 3)]
    two = independent((3, 2, 2, 1), [(2, 1), (1, 3), (2, 2), (3, 1)])
    assert values(two, algorithm) == [(3, 5, 6), (4, 4, 4), (5, 5, 3), (6, 3, 4), (6, 4, 3), (8, 3, 3)]


@BOTH
def test_three_tasks_reach_six_points_and_not_the_printed_eight(algorithm):
    assert len(values(independent((4, 3, 2), [(1, 1, 0), (1, 0, 1), (0, 1, 1)]), algorithm)) == 6


@BOTH
def test_an_infeasible_model_has_an_empty_front(algorithm):
    assert values(independent([1], [[5]], capacity=4), algorithm) == []


def test_tasks_that_need_not_load_a_resource_set_no_floor():
    model = independent([2, 2, 0], [[1], [1], [7]])
    model.add_task("extra", 1, demands={"R0": 9}, optional=True)
    assert values(model, "engine") == [(2, 2), (4, 1)]


def test_the_oracle_refuses_what_it_cannot_enumerate():
    shop, chain = job_shop(2, 2), resource_peaks(2)
    shop.add_resource("crew", 1)
    chain.add_precedence("1", "2")
    for words, model in {"7 tasks": resource_peaks(7), "needs a machine": shop, "precedences": chain}.items():
        with pytest.raises(UnsupportedError, match=words):
            pareto(model, "peaks", algorithm="interval-graphs")
