import csv
from itertools import count

import pytest
from enumeration import optimum
from librt.random import Random

import dueline
from dueline import Objective, generators
from dueline.engine.limits import LimitReached, Limits
from dueline.engine.meter import MICROSECOND
from dueline.instances.objectives import objective_value
from dueline.instances.random_models import random_model
from dueline.search.local.improvers import dedicated_search, improver_for
from dueline.search.run import Run

pytestmark = pytest.mark.slow


def for_total_completion(model):
    model.minimize("completion")
    return model


SEARCHES = {
    "ShopSearch": lambda seed: generators.flexible_shop(8, 5, seed=seed),
    "FlowShopSearch": lambda seed: generators.flow_shop(14, 5, seed=seed),
    "ProjectSearch": lambda seed: generators.project(40, seed=seed),
    "OpenShopSearch": lambda seed: generators.open_shop(7, seed=seed),
    "Dynasearch": lambda seed: generators.potts_van_wassenhove(40, seed=seed),
    "general": lambda seed: for_total_completion(generators.job_shop(6, 4, seed=seed)),
}


def improved(model, work, seed=0, **fields):
    """A run after three steps. Each schedule offered must be feasible and have the value claimed."""
    run = Run(model, **fields)

    def verify():
        assert dueline.check(model, run.best) == [], model.name
        assert run.incumbent.values == tuple(objective_value(run.best, goal) for goal in run.objectives)

    run.on_schedule = verify
    improver = improver_for(run, seed)
    for _ in range(3):
        improver.step(work // 3 * MICROSECOND)
    return run


def test_every_schedule_is_feasible_and_has_the_value_claimed():
    assert sum(improved(random_model(seed), 900, seed).best is not None for seed in range(1500)) > 1200


def test_tiny_models_nearly_always_reach_the_enumerated_optimum():
    missed = 0
    for seed in range(150):
        model = random_model(seed, tiny=True)
        best, run = optimum(model), improved(model, 3000)
        found = run.incumbent and run.incumbent.values
        assert found is None or found >= best
        missed += found != best
    assert missed <= 3


@pytest.mark.parametrize("name", SEARCHES)
def test_each_kind_of_model_gets_its_search_which_improves_and_repeats(name):
    gains = 0
    for seed in range(4):
        model = SEARCHES[name](seed)
        first, one, again = improved(model, 0), improved(model, 20_000, seed), improved(model, 20_000, seed)
        build = dedicated_search(first, Random(seed))
        assert (type(build()).__name__ if build else "general") == name
        assert (one.best.starts, one.best.machines) == (again.best.starts, again.best.machines)
        gains += one.upper < first.upper
    assert gains >= 2


@pytest.mark.parametrize("name", [name for name in SEARCHES if name != "general"])
def test_a_dedicated_search_takes_over_a_better_schedule(name):
    model = SEARCHES[name](1)
    good = improved(model, 30_000)
    search = dedicated_search(improved(model, 0), Random(5))()
    search.adopt(good.best)
    assert search.value() <= good.upper
    assert objective_value(search.schedule(), good.objective) == search.value()


@pytest.mark.parametrize("name", SEARCHES)
def test_a_step_ends_at_the_bound_and_at_a_limit_with_its_schedule_reported(name):
    model = SEARCHES[name](1)
    reached = improved(model, 10_000).upper
    assert improved(model, 10**12, lower=reached).closed

    class AfterManyChecks:
        checks = count()

        def is_set(self):
            return next(self.checks) > 100

    run = Run(model, Limits(stop=AfterManyChecks()))
    with pytest.raises(LimitReached):
        improver_for(run, 0).step(10**12 * MICROSECOND)
    assert run.upper <= reached


def test_lateness_is_0_if_only_an_empty_job_has_a_due_date():
    model = dueline.single_machine(duration=[5, 1])
    model.add_job("empty", due=3)
    assert improved(model, 300).upper == 0


def test_a_ceiling_is_kept():
    # Shortest first gives 1 + 6, but makes the long task late.
    model = dueline.single_machine(duration=[5, 1], due=[5, 9])
    model.minimize("completion")
    assert improved(model, 300).upper == 7
    assert improved(model, 300, ceilings={Objective.MAX_LATENESS: 0}).upper == 11


@pytest.mark.parametrize("step", [1, 2**48])
def test_a_project_with_more_resources_than_one_word_holds(step):
    model = dueline.Model()
    crews = [model.add_resource(f"R{k}", 2**40) for k in range(3)]
    for k, duration in enumerate([3, 3, 2, 2, 2]):
        model.add_task(f"T{k}", duration * step, demands={crews[k % 2]: 1, crews[2]: 2**39, crews[0]: 2**39})
    assert improved(model, 0).upper == 7 * step
    assert improved(model, 3000).upper == 6 * step


@pytest.mark.parametrize(
    ("folder", "name"),
    [
        ("jobshop", "ft10"),
        ("jobshop", "la31"),
        ("jobshop", "ta71"),
        ("fjsp", "mk04"),
        ("rcpsp", "j3013_1"),
        ("openshop", "ta20x20_1os"),
        ("tardiness", "wt100_19"),
    ],
)
def test_published_values_are_reached(data, folder, name):
    with (data / folder / "best.csv").open() as table:
        row = next(row for row in csv.DictReader(table) if row["name"] == name)
    model = dueline.read(data / folder / row["file"], instance=name if folder == "tardiness" else None)
    assert improved(model, 6_000_000, lower=int(row["upper"])).upper == int(row["upper"])


def test_taillards_first_flow_shop_reaches_its_best_permutation():
    assert improved(generators.taillard_flow_shop(20, 5, seed=873654221), 3_000_000, lower=1278).closed


def test_the_algorithms_end_by_themselves_and_claim_no_proof():
    model = generators.job_shop(5, 5)
    first, better = (dueline.solve(model, algorithm=name) for name in ("dispatch", "local-search"))
    assert (first.status, better.status) == ("feasible", "feasible")
    assert first.objective >= better.objective == dueline.solve(model, algorithm="cp-sat").objective
