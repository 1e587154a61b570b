from collections import Counter
from random import Random

import plants
import pytest
from audit import VERIFIERS, Auditor, timing_refutes, tour_length_refutes, tour_order_refutes
from enumeration import optimum

import dueline
from dueline.engine.literals import TRUE, at_most
from dueline.engine.meter import MILLISECOND
from dueline.instances import generators
from dueline.instances.random_models import KINDS, random_model
from dueline.propagators.stock import Stock
from dueline.propagators.switches import SWITCHES
from dueline.search.encoding import machines
from dueline.search.exact.learning import LearningSearch
from dueline.search.run import Options, Run
from dueline.validation.sample_rules import Grid


def reference(model):
    result = dueline.solve(model, algorithm="cp-sat")
    assert result.status in ("optimal", "infeasible")
    return result


def audited(model, seed, optimal, always=()):
    """Solve with no heuristic's help, under random switches; returns the run and its auditor."""
    random = Random(seed)
    enabled = frozenset(name for name in SWITCHES if random.random() < 0.4).union(always)
    disabled = frozenset(name for name in SWITCHES if name not in enabled and random.random() < 0.4)
    run = Run(model, options=Options(enabled=enabled, disabled=disabled))
    search = LearningSearch(run, bisect=random.choice([None, True, False]))
    auditor = Auditor(search.encoding, optimal and search.steering.oriented(optimal))
    while not run.closed:
        search.step(MILLISECOND)
    assert run.best is None or dueline.check(model, run.best) == []
    return run, auditor


def single_objective(model):
    model.minimize(model.objectives[0])
    return model


def crowded_project(seed):
    """Short tasks in wide windows, which no timetable sees, with too little of everything."""
    random, model = Random(seed), dueline.Model(f"crowded-{seed}")
    crew, steel = (
        model.add_resource("crew", 2 + seed % 3 // 2),
        model.add_consumable("steel", {0: 20} if seed % 2 else {0: 6, 3: 5, 6: 20}),
    )
    for name in "ABCDEFGH":
        needs = {"demands": {crew: random.randint(1, 2)}, "consumes": {steel: random.randint(1, 3)}}
        model.add_task(name, random.randint(1, 2), due=random.randint(4, 5), **needs)
    model.minimize("late-tasks" if seed % 2 else "makespan")
    if seed % 4 == 0:
        model.add_propagator(Grid(*model.tasks[:2], 3))
    return model


@pytest.mark.parametrize("kind", KINDS)
def test_tiny_models_equal_enumeration(kind):
    for seed in range(25):
        model = random_model(seed, kind, tiny=True)
        result = dueline.solve(model, algorithm="learning")
        assert (result.objectives or None) == optimum(model), model.name


@pytest.mark.slow
@pytest.mark.parametrize("pair_budget", [machines.PAIR_BUDGET, 0])
def test_every_reason_is_sound_and_the_optimum_equals_cp_sat(pair_budget, monkeypatch):
    monkeypatch.setattr(machines, "PAIR_BUDGET", pair_budget)
    checked, used = Counter(), set()
    models = [random_model(seed + 1000 * (pair_budget == 0), huge=False) for seed in range(250)]
    for seed, model in enumerate([*map(single_objective, models), *map(crowded_project, range(20))]):
        expected = reference(model)
        run, auditor = audited(model, seed, expected.schedule, ["resource-overload"] * (seed >= len(models)))
        assert run.upper == expected.objective, model.name
        checked += auditor.checked
        used |= auditor.used
    rules = {"edges", "learnt", "overload", "edge-finding", "detectable-precedences", "not-first-not-last"}
    assert rules | {"timetable", "objective", "neighbours", "breaks"} <= set(checked)
    assert checked["consumable"] >= 20 and checked["resource-overload"] >= 20
    for draw in ("stores", "calendars"):
        plants.audited(range(30), draw, used=used)
    monkeypatch.undo()
    plants.audited([59, 65], "calendars", used=used)  # two rules that few plants need
    of_terms = {timing_refutes, tour_length_refutes, tour_order_refutes}  # test_terms.py has models for these
    assert used | of_terms == set(VERIFIERS.values())


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_reasons_in_shops(seed):
    model = (
        generators.job_shop(6, machines=5, seed=seed) if seed % 2 else generators.flow_shop(6, 6, seed=seed)
    )
    expected = reference(model)
    run, auditor = audited(model, seed, expected.schedule)
    assert run.upper == expected.objective
    assert auditor.checked["learnt"] > 0


def test_the_checking_mode_names_a_rule_that_cuts_off_the_optimum():
    class Impatient(dueline.Propagator):
        def propagate(self, store):
            if store.latest_start(self.tasks[0]) < 40 and store.is_fixed(self.tasks[0]):
                store.fail()

    model = generators.job_shop(3, machines=3, seed=1)
    optimal = dueline.solve(model).schedule
    model.add_propagator(Impatient([min(optimal, key=lambda task: optimal[task].start)]))
    with pytest.raises(AssertionError, match="Impatient cuts off the known optimum"):
        audited(model, 0, optimal)


def test_the_checking_mode_rejects_a_reason_with_a_literal_missing():
    model = dueline.single_machine(duration=[3, 3, 3])
    encoding = LearningSearch(Run(model)).encoding
    auditor, rule = Auditor(encoding, None), encoding.store.propagators[-1]
    all_end_by_8 = [at_most(view, 5) for view, _ in encoding.tasks.start]
    auditor(rule.source, all_end_by_8)
    with pytest.raises(AssertionError, match=f"{rule.tally.name}: unsound"):
        auditor(rule.source, [*all_end_by_8[:2], (TRUE, 1)])


def test_the_checking_mode_rejects_a_rule_without_a_verifier(monkeypatch):
    monkeypatch.delitem(VERIFIERS, Stock)
    with pytest.raises(AssertionError, match="Stock has no verifier"):
        audited(crowded_project(1), 0, None)


def test_the_checking_mode_rejects_a_false_reason_of_a_users_rule():
    model = dueline.single_machine(duration=[3, 3])
    model.add_propagator(Grid(*model.tasks, 4))
    encoding = LearningSearch(Run(model)).encoding
    auditor, (start, _) = Auditor(encoding, None), encoding.tasks.start[0]
    (rule,) = (rule for rule in encoding.store.propagators if rule.tally.name == "Grid")
    auditor(rule.source, [(start, 1), (start ^ 1, 1 - 3)])
    with pytest.raises(AssertionError, match="Grid: unsound"):
        auditor(rule.source, [(start, 1), (start ^ 1, 1 - 4)])


def test_a_cycle_costs_nothing_for_the_horizon():
    # Either order of the two closes a cycle of length 1, which would creep across 2**42 units.
    model = dueline.Model()
    press = model.add_machine("press")
    a, b = (model.add_task(name, 2, press) for name in "AB")
    model.add_task("far", 1, release=2**42)
    model.add_precedence(a, b, -1, max_lag=1, link="start-start")
    run = Run(model)
    search = LearningSearch(run)
    search.step(MILLISECOND)
    assert run.infeasible


def test_a_machine_rule_in_a_circle_with_maximum_lags_costs_nothing_for_the_horizon():
    # A and B must both end within 4 of C's start, and each is 5 long.
    model = dueline.Model()
    press = model.add_machine("press")
    a, b, c = (model.add_task(name, 5, press) for name in "ABC")
    model.add_task("far", 1, release=2**42)
    model.add_precedence(a, c, max_lag=4)
    model.add_precedence(b, c, max_lag=4)
    run = Run(model)
    LearningSearch(run).step(10 * MILLISECOND)
    assert run.infeasible


def test_probes_raise_the_bound_during_a_run():
    result = dueline.solve(generators.job_shop(8, machines=8, seed=3), algorithm="dichotomy")
    bounds = [moment.bound for moment in result.history if moment.bound is not None]
    assert result.status == "optimal"
    assert bounds == sorted(bounds)
    assert len(set(bounds)) > 2
