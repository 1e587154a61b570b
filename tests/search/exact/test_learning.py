from collections import Counter
from random import Random

import pytest
from audit import Auditor
from enumeration import optimum

import dueline
from dueline.engine.literals import TRUE, at_most
from dueline.instances import generators
from dueline.instances.random_models import KINDS, random_model
from dueline.propagators.switches import SWITCHES
from dueline.search.encoding import machines
from dueline.search.exact.learning import LearningSearch
from dueline.search.run import Options, Run


def reference(model):
    result = dueline.solve(model, algorithm="cp-sat", time_limit=20)
    assert result.status in ("optimal", "infeasible")
    return result


def audited(model, seed, optimal):
    """Solve with no heuristic's help, under random switches; returns the run and the reasons checked."""
    random = Random(seed)
    enabled = frozenset(name for name in SWITCHES if random.random() < 0.4)
    disabled = frozenset(name for name in SWITCHES if name not in enabled and random.random() < 0.4)
    run = Run(model, options=Options(enabled=enabled, disabled=disabled))
    search = LearningSearch(run, bisect=random.choice([None, True, False]))
    auditor = Auditor(search.encoding, optimal and search.steering.oriented(optimal))
    while not run.closed:
        search.step(1000)
    assert run.best is None or dueline.check(model, run.best) == []
    return run, auditor.checked


def single_objective(model):
    model.minimize(model.objectives[0])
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
    checked = Counter()
    for seed in range(250):
        model = single_objective(random_model(seed + 1000 * (pair_budget == 0), huge=False))
        expected = reference(model)
        run, counts = audited(model, seed, expected.schedule)
        assert run.upper == expected.objective, model.name
        checked += counts
    rules = {"edges", "learnt", "overload", "edge-finding", "detectable-precedences", "not-first-not-last"}
    assert rules | {"timetable", "objective", "neighbours", "breaks"} <= set(checked)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_reasons_in_shops(seed):
    model = (
        generators.job_shop(6, machines=5, seed=seed) if seed % 2 else generators.flow_shop(6, 6, seed=seed)
    )
    expected = reference(model)
    run, checked = audited(model, seed, expected.schedule)
    assert run.upper == expected.objective
    assert checked["learnt"] > 0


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


def test_a_cycle_costs_nothing_for_the_horizon():
    # Either order of the two closes a cycle of length 1, which would creep across 2**42 units.
    model = dueline.Model()
    press = model.add_machine("press")
    a, b = (model.add_task(name, 2, press) for name in "AB")
    model.add_task("far", 1, release=2**42)
    model.add_precedence(a, b, -1, max_lag=1, link="start-start")
    run = Run(model)
    search = LearningSearch(run)
    search.step(1000)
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
    LearningSearch(run).step(10_000)
    assert run.infeasible


def test_probes_raise_the_bound_during_a_run():
    result = dueline.solve(generators.job_shop(8, machines=8, seed=3), algorithm="dichotomy")
    bounds = [moment.bound for moment in result.history if moment.bound is not None]
    assert result.status == "optimal"
    assert bounds == sorted(bounds)
    assert len(set(bounds)) > 2
