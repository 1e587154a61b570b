from itertools import chain
from random import Random

import pytest

import dueline
from dueline import generators
from dueline.engine.meter import MILLISECOND
from dueline.engine.solver import SOLVED
from dueline.instances.objectives import objective_value
from dueline.instances.random_plants import DRAWS, plant_model
from dueline.search.encoding.encoding import Encoding
from dueline.search.neighbourhoods.cutouts.sweeps import CutoutSearch
from dueline.search.neighbourhoods.search import NeighbourhoodSearch
from dueline.search.neighbourhoods.standing import StandingSearch
from dueline.search.run import Run


def poor_runs(draw, count):
    """Random plants with a random schedule. All objectives but the last have become ceilings."""
    for seed in range(count):
        model, random = plant_model(seed, always=[draw]), Random(seed)
        *higher, last = model.objectives
        model.minimize(last)
        run = Run(model)
        encoding = Encoding(run)
        for boolean in encoding.tasks.decisions:
            encoding.solver.guide[boolean] = random.randint(0, 1)
        if encoding.span is not None:
            encoding.store.require_at_most(encoding.span, max(model.releases) + 1000)
        if encoding.solver.search(MILLISECOND) == SOLVED:
            schedule = encoding.tasks.schedule()
            run.ceilings = {goal: objective_value(schedule, goal) for goal in higher}
            assert run.propose(schedule)
            yield run, random


def searched(run, work, *ways):
    search = NeighbourhoodSearch(run, 0, list(ways))
    search.step(work)
    search.finish()
    assert dueline.check(run.model, run.best) == []
    return search


def test_what_a_cut_allows_is_feasible_in_the_whole_and_has_the_value_that_it_says():
    gains = 0
    for run, random in chain.from_iterable(poor_runs(draw, 8) for draw in DRAWS):
        model, search = run.model, CutoutSearch(run, random, run.best)
        copy, search.margin = search.copy, random.choice((0, search.margin))
        for _ in range(4):
            cut = search._cut(random.sample(range(model.size), min(model.size, random.randint(1, 3))), None)
            solver = search._solver_for(cut)
            assert dueline.check(cut.model, solver.start) == [], model.name
            list(solver.solve(MILLISECOND))
            copy.make(cut.change_to(solver.best), solver.rises)
            whole = copy.board.snapshot()
            assert dueline.check(model, whole) == [], model.name
            assert copy.values == [objective_value(whole, goal) for goal in (run.objective, *run.ceilings)]
            assert min(copy.rooms) >= 0
        gains += copy.values[0] < run.upper
    assert gains > 12


def test_the_standing_search_walks_only_on_feasible_schedules():
    gains = 0
    for draw in DRAWS:
        for run, random in poor_runs(draw, 5):
            first, search = run.upper, StandingSearch(run, random, run.best)
            for arm in search.arms:
                arm.size = 2
            for _ in range(6):
                list(search.attempt())
                assert dueline.check(run.model, search.current) == [], run.model.name
                assert all(
                    objective_value(search.current, goal) <= most for goal, most in run.ceilings.items()
                )
            gains += run.upper < first
    assert gains > 8


def just_in_time_run(seed):
    """A small job shop in which each task has a due date, and a schedule of one task after another."""
    random, model = Random(seed), generators.job_shop(4, 3, seed=seed)
    model.dues[:] = [random.randint(0, 400) for _ in model.dues]
    model.weights[:] = [random.randint(1, 9) for _ in model.dues]
    model.minimize({"earliness": 2, "tardiness": 3, "makespan": seed % 2})
    run = Run(model)
    assert run.propose(dueline.Schedule.from_order(model, range(model.size)))
    return run


@pytest.mark.parametrize("seed", range(4))
def test_the_cheapest_flow_leads_a_try_on_all_tasks_to_the_optimum(seed):
    run = just_in_time_run(seed)
    search = StandingSearch(run, Random(seed), run.best)
    assert search.frame.flow is not None
    search.arms, search.budget = search.arms[:1], 100 * MILLISECOND
    search.arms[0].size = run.model.size
    list(search.attempt())
    assert run.upper == dueline.solve(run.model, algorithm="learning").objective


def test_cut_outs_add_the_waiting_that_pays():
    run = serial_shop(20)
    run.model.dues[:] = [end + 5 for end in run.best.ends]
    run.model.minimize({"earliness": 1, "tardiness": 1})
    waiting = Run(run.model)
    waiting.offer(run.best)
    searched(waiting, 30 * MILLISECOND, CutoutSearch)
    assert waiting.upper < 5 * run.model.size // 2


def serial_shop(jobs, feature="", objective="makespan"):
    """A run whose schedule has one job after another, with time to spare."""
    random, model = Random(1), dueline.Model()
    machines = [
        model.add_machine(f"M{n}", batch=3 if feature == "batches" and not n else None) for n in range(4)
    ]
    store = model.add_consumable("store", ceiling=3) if feature == "store" else None
    rows, time = [], 0
    for job in range(jobs):
        route = []
        for step, machine in enumerate(random.sample(machines, 3)):
            amounts = {("produces", "consumes")[step]: {store: 1}} if store and step < 2 else {}
            route.append(
                model.add_task(f"{job}.{step}", random.randint(2, 9), machine, job=f"J{job}", **amounts)
            )
            rows.append((route[-1], time, None, None))
            time += route[-1].duration
        model.add_chain(route)
        if feature == "blocking":
            model.add_blocking(route[0], route[1])
        if feature == "spans":
            rows.append((model.add_task(f"span {job}", (0, None)), rows[-3][1], time, None))
            model.add_span(rows[-1][0], route)
        if feature == "linear":
            model.add(model.end(route[2]) - model.start(route[0]) <= 30)
        if feature == "rules":
            model.add_propagator(EvenStarts(route[:1]))
        time += 4 - time % 2
    if feature == "one rule":
        model.add_propagator(EvenStarts(model.tasks[::3][:60]))
    model.minimize(objective)
    run = Run(model)
    assert run.propose(dueline.Schedule.from_rows(model, rows))
    return run


class EvenStarts(dueline.Propagator):
    def propagate(self, store):
        for task in self.tasks:
            store.set_earliest_start(task, store.earliest_start(task) + store.earliest_start(task) % 2)


@pytest.mark.parametrize("feature", ["batches", "store", "blocking", "spans", "linear", "rules", "one rule"])
def test_a_sweep_carries_its_gains_to_the_makespan(feature):
    run = serial_shop(80, feature)
    first = run.upper
    searched(run, 90 * MILLISECOND, CutoutSearch)
    assert run.upper < first - 60


def test_a_rule_that_looks_beyond_its_tasks_is_left_to_the_checker():
    class KeepsTheFirstJob(dueline.Propagator):
        def propagate(self, store):
            pass

        def satisfied(self, schedule):
            return schedule.starts[3] == kept

    run = serial_shop(12, objective="completion")
    first, kept = run.upper, run.best.starts[3]
    run.model.add_propagator(KeepsTheFirstJob([]))
    search = searched(run, 60 * MILLISECOND, CutoutSearch)
    assert search.searches[CutoutSearch].copy.refusals
    assert run.upper < first


def test_a_try_costs_no_more_in_a_larger_plant():
    def work_of_tries(jobs):
        run = serial_shop(jobs, "store", "completion")
        search = CutoutSearch(run, Random(0), run.best)
        search.copy.submit_if_due = lambda: None
        began = search.work
        for first in range(30, 120, 15):
            list(search._try(search.sweep, list(range(first, first + 15)), None))
        assert search.copy.values[0] < run.upper
        return search.work - began

    assert work_of_tries(800) < 1.1 * work_of_tries(50)


def test_one_seed_gives_one_walk():
    def walk():
        run = Run(generators.job_shop(16, 8, seed=2))
        run.offer(dueline.Schedule.from_order(run.model, range(run.model.size)))
        return searched(run, 90 * MILLISECOND).work, run.best.starts

    assert walk() == walk()
