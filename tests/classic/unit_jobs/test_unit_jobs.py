from collections import Counter
from fractions import Fraction
from itertools import combinations, product
from math import inf
from random import Random

import pytest

from dueline import Model, ModelError, UnsupportedError, check, solve
from dueline.classic.pace import Pace
from dueline.classic.unit_jobs import (
    cheapest_slots,
    level_schedule,
    path_cut_value,
    slot_windows,
    violated_path_cuts,
)
from dueline.classic.unit_jobs.graph import UnitGraph
from dueline.classic.unit_jobs.program import SlotProgram
from dueline.instances.generators import unit_jobs

G = [(1, 2), (2, 3), (3, 4), (4, 5), (4, 7), (5, 6), (6, 9), (7, 9), (8, 9), (9, 10)]


def crewed(size, crew, arcs, release=0):
    """The machines as one resource, with tasks numbered from 1."""
    model = Model()
    pool = model.add_resource("crew", crew)
    for task in range(size):
        model.add_task(str(task + 1), 1, demands={pool: 1}, release=release)
    for before, after in arcs:
        model.add_precedence(str(before), str(after))
    return model


def small(seed):
    """A model, and a horizon from one below that of the levels to one above."""
    model = unit_jobs(1 + seed % 5, seed=seed, machines=1 + seed % 3)
    return model, max(level_schedule(model).ends) + seed // 15 % 3 - 1


def all_slots(model, horizon):
    return [
        slots
        for slots in product(range(1, horizon + 1), repeat=model.size)
        if all(slots[arc.before] < slots[arc.after] for arc in model.precedences)
        and max(Counter(slots).values()) <= len(model.machines)
    ]


def all_paths(model):
    paths = [(task,) for task in range(model.size)]
    for path in paths:
        paths += [(*path, arc.after) for arc in model.precedences if arc.before == path[-1]]
    return paths


def random_costs(model, horizon, seed):
    random = Random(seed)
    return [[random.randint(-9, 9) for _ in range(horizon + 1)] for _ in range(model.size)]


def test_windows_hold_every_schedule_and_the_levels_always_fit():
    for seed in range(90):
        model, horizon = small(seed)
        windows = slot_windows(model, horizon)
        assert all(all(map(range.__contains__, windows, slots)) for slots in all_slots(model, horizon))
        assert not check(model, level_schedule(model))


@pytest.mark.parametrize("crew", [2, 3])
def test_the_windows_of_the_papers_example(crew):
    model = crewed(10, crew, G)
    expected = [(1, 3), (2, 4), (3, 5), (4, 6), (5, 7), (6, 8), (5, 8), (1, 8), (7, 9), (8, 10)]
    assert [(window[0], window[-1]) for window in slot_windows(model, 10)] == expected
    assert max(level_schedule(model).ends) == 8 and not all(slot_windows(model, 7))


def test_many_ancestors_narrow_a_window():
    assert slot_windows(crewed(6, 2, [(task, 6) for task in range(1, 6)]), 5)[5] == range(4, 6)


@pytest.mark.parametrize("cuts", [False, True])
def test_the_program_finds_the_cheapest_schedule(cuts):
    for seed in range(45):
        model, horizon = small(seed)
        costs = random_costs(model, horizon, seed)
        found = cheapest_slots(model, horizon, lambda task, k, costs=costs: costs[task.index][k], cuts=cuts)
        totals = {slots: sum(map(list.__getitem__, costs, slots)) for slots in all_slots(model, horizon)}
        assert (found and totals[tuple(found.ends)]) == min(totals.values(), default=None), seed


@pytest.mark.parametrize("cuts", [False, True])
@pytest.mark.parametrize(
    "spoil", [lambda c, k: c * 0.1, lambda c, k: k * 2**70 + c, lambda c, k: 10.0 ** (9 * c)]
)
def test_costs_are_added_up_without_rounding(cuts, spoil):
    for seed in (18, 19, 23, 24, 28, 29, 33, 34, 38, 43):
        model, horizon = small(seed)
        costs = [[spoil(c, k) for k, c in enumerate(row)] for row in random_costs(model, horizon, seed)]
        found = cheapest_slots(model, horizon, lambda task, k, costs=costs: costs[task.index][k], cuts=cuts)
        totals = {s: sum(map(Fraction, map(list.__getitem__, costs, s))) for s in all_slots(model, horizon)}
        assert totals[tuple(found.ends)] == min(totals.values()), seed


def test_equal_schedules_are_not_listed_one_by_one():
    found = cheapest_slots(crewed(24, 3, [(1, 2)]), 10, lambda task, slot: 0.1 * slot)
    assert sorted(found.ends) == sorted([*range(1, 9)] * 3)


def test_a_cost_must_be_finite():
    with pytest.raises(ModelError, match="task '1' in slot 1 must be a finite number, not inf"):
        cheapest_slots(crewed(2, 1, []), 2, lambda task, slot: inf)


def test_the_search_needs_no_help_from_the_linear_solver(monkeypatch):
    monkeypatch.setattr(SlotProgram, "relaxation", lambda program, aim=None: (-inf, None))
    monkeypatch.setattr(SlotProgram, "guess", lambda program, seed: None)
    test_the_program_finds_the_cheapest_schedule(cuts=False)
    for seed in range(12):
        model = unit_jobs(10, seed=seed, machines=2, density=0.35)
        result = solve(model, algorithm="unit-mip")
        assert (result.status, result.objective) == ("optimal", fewest_slots(model))


@pytest.mark.parametrize("cuts", [False, True])
def test_the_chain_that_the_printed_row_excludes(cuts):
    assert cheapest_slots(crewed(2, 1, [(1, 2)]), 2, lambda task, slot: 0, cuts=cuts).ends == [1, 2]


def test_path_inequalities_are_valid_and_tight_in_the_levels_slots():
    for seed in range(15, 45):
        model, horizon = small(seed)
        points = [[{slot: 1} for slot in slots] for slots in all_slots(model, horizon)]
        level_slots = level_schedule(model).ends
        for path, slot in product(all_paths(model), range(1, horizon + 1)):
            most = max(path_cut_value(point, path, slot) for point in points)
            assert most <= 1 and (most == 1 or all(level_slots[task] != slot for task in path))


def test_separation_finds_the_most_violated_path_of_each_slot():
    for seed in range(100):
        model, random = unit_jobs(6, seed=seed), Random(seed)
        point = [{k: random.randint(0, 4) / 8 for k in random.sample(range(1, 6), 3)} for _ in range(6)]
        worst = {k: max(path_cut_value(point, path, k) for path in all_paths(model)) for k in range(1, 6)}
        cuts = violated_path_cuts(model, point)
        assert {cut.slot: cut.value for cut in cuts} == {k: value for k, value in worst.items() if value > 1}
        assert all(path in all_paths(model) and path_cut_value(point, path, k) == v for path, k, v in cuts)


def test_the_rows_of_single_arcs_are_as_strong_as_all_paths():
    improved = 0
    for seed in range(30):
        model = unit_jobs(7, seed=seed)
        horizon = max(level_schedule(model).ends) + 3
        costs, windows = random_costs(model, horizon, seed), slot_windows(model, horizon)
        strong, weak = (
            SlotProgram(UnitGraph(model), windows, Pace(), cuts, lambda task, k, costs=costs: costs[task][k])
            for cuts in (False, True)
        )
        uncut = weak._program.bound_relaxation().bound
        bound, point = strong.relaxation()
        assert abs(bound - weak.relaxation()[0]) < 1e-6 and not violated_path_cuts(model, point)
        improved += bound > uncut + 1e-6
    assert improved


def test_the_worked_fractional_points():
    halves = [{2: 0.5, 3: 0.5}, {2: 0.5, 4: 0.5}]
    assert [path_cut_value(halves, (0, 1), slot) for slot in (1, 2, 3, 4)] == [1, 1.5, 1, 1]
    assert violated_path_cuts(crewed(2, 1, [(1, 2)]), halves) == [((0, 1), 2, 1.5)]
    point = [
        *({2: 0.8, 5: 0.2}, {1: 0.4, 3: 0.6}, {2: 0.4, 4: 0.4, 5: 0.2}, {3: 0.4, 4: 0.2, 5: 0.2, 6: 0.2}),
        *({4: 0.2, 5: 0.6, 7: 0.2}, {6: 0.8, 8: 0.2}, {4: 0.2, 5: 0.6, 8: 0.2}, {3: 1}),
        *({7: 0.8, 9: 0.2}, {8: 0.8, 10: 0.2}),
    ]
    printed = [((2, 3, 4), 5), ((2, 3), 4), ((2, 3, 4), 4), ((2, 6), 5), ((2, 3, 6), 5)]
    assert [path_cut_value(point, *cut) for cut in printed] == pytest.approx([1.2, 1.2, 1, 1, 1.2])
    assert max(cut.value for cut in violated_path_cuts(crewed(10, 2, G), point)) == pytest.approx(1.4)
    with pytest.raises(ModelError, match="shares for 2 tasks"):
        violated_path_cuts(crewed(10, 2, G), halves)


def fewest_slots(model):
    """Breadth-first over the sets of finished tasks."""
    needs = [{arc.before for arc in model.precedences if arc.after == task} for task in range(model.size)]
    states, slots = {frozenset()}, 0
    while frozenset(range(model.size)) not in states:
        ready = {
            done: [t for t, need in enumerate(needs) if need <= done and t not in done] for done in states
        }
        width = len(model.machines)
        states = {
            done.union(chosen)
            for done, tasks in ready.items()
            for chosen in combinations(tasks, min(width, len(tasks)))
        }
        slots += 1
    return slots


def test_the_algorithms_keep_their_promises():
    searched = 0
    for seed in range(40):
        model = unit_jobs(10, seed=seed, machines=2 + seed % 2, density=0.35)
        best, levels = fewest_slots(model), solve(model, algorithm="unit-levels")
        assert levels.objective - levels.guarantee <= levels.bound <= best <= levels.objective < 2 * best
        for name in ("unit-mip", "unit-path-cuts"):
            result = solve(model, algorithm=name)
            assert (result.status, result.objective) == ("optimal", best), (name, seed)
        searched += levels.objective > best
    assert searched > 5


def test_time_counts_from_the_common_release():
    result = solve(crewed(4, 2, [(3, 4)], release=-7), algorithm="unit-mip")
    assert (result.status, result.objective) == ("optimal", -5)


def test_refusals_name_the_condition():
    long, picky, greedy = unit_jobs(2), unit_jobs(2), crewed(2, 2, [])
    long.add_task("x", 2, machines=long.machines)
    picky.add_task("x", 1, "M1")
    greedy.add_task("x", 1, demands={"crew": 2})
    cases = {
        "duration of task 'x'": long,
        "the same machines": picky,
        "exactly 1 of resource 'crew'": greedy,
        "none of it": crewed(2, 0, []),
        "cycle": crewed(2, 2, [(1, 2), (2, 1)]),
    }
    for words, model in cases.items():
        with pytest.raises(UnsupportedError, match=words):
            solve(model, algorithm="unit-mip")
