import signal
import threading
from random import Random

import attrs
import pytest
from enumeration import optimum
from processes import wait_until

import dueline
from dueline import cp_sat
from dueline.instances.generators import job_shop
from dueline.instances.objectives.term import EndTerm
from dueline.instances.random_models import KINDS, random_model
from dueline.reference import windows
from dueline.search.run import Run
from dueline.validation.invariance import variants
from dueline.validation.sample_rules import Gap, Grid, SampleRule, sample_rule


def values(model):
    """CP-SAT's optimum. It goes around `solve`, which would have the engine explain an infeasible model."""
    run = Run(model)
    run.options = attrs.evolve(run.options, parameters={"cp_model_probing_level": 0})
    cp_sat.solve(run)
    if run.infeasible:
        return None
    assert dueline.check(model, run.best) == []
    assert run.lower == run.upper
    return run.incumbent.values


def solve(model, *limit, **settings):
    return dueline.solve(model, *limit, algorithm="cp-sat", **settings)


@pytest.mark.parametrize("kind", KINDS)
def test_tiny_models_have_the_enumerated_optimum(kind):
    for seed in range(200 if kind == "mixed" else 25):
        model = random_model(seed, kind, tiny=True)
        assert values(model) == optimum(model), model.name


def test_folded_calendars_have_the_enumerated_optimum(monkeypatch):
    monkeypatch.setattr(windows, "_PERIODS_WORTH_LISTING", 0)
    for model in (random_model(seed, "mixed", tiny=True) for seed in range(200, 400)):
        if model.breaks:
            assert values(model) == optimum(model), model.name


@pytest.mark.slow
def test_rules_have_the_enumerated_optimum():
    for seed in range(80):
        model = random_model(seed, "mixed", tiny=True)
        add_rule = sample_rule(model, Random(seed))
        # Over a rule's long horizon, CP-SAT can take for ever to prove that nothing fits between breaks.
        if add_rule and add_rule.size < 10 and model.size < 4 and (not model.breaks or optimum(model)):
            add_rule(model)
            assert values(model) == optimum(model), (model.name, add_rule)


@pytest.mark.slow
def test_each_variant_of_a_model_has_the_optimum_it_should():
    seen = set()
    for seed in range(60):
        model = random_model(seed, tiny=True)
        best = optimum(model)
        for variant in variants(model, seed):
            seen.add(variant.name.split()[0])
            expected = best and tuple(map(variant.expected, model.objectives, best))
            assert values(variant.model) == expected, (model.name, variant.name)
    assert seen == {"renamed", "shifted", "scaled", "mirrored"}


def test_a_rule_may_push_a_task_far_beyond_the_horizon_and_into_a_break():
    model = dueline.Model()
    press = model.add_machine("press")
    model.add_shifts(press, [(0, 8)], every=10)
    first, second = model.add_task("A", 7, press), model.add_task("B", 3, press, pauses=True)
    model.add_propagator(Gap(first, second, 10**12))
    assert values(model) == (10**12 + 7 + 3 + 2,)


def test_a_contradiction_that_creeps_along_the_horizon_stops_at_the_limit():
    """Starts 10 apart cannot both be multiples of 4, but bounds alone take 2**42 steps to show it."""
    model = dueline.single_machine(duration=[10, 18])
    model.add_precedence("1", "2", max_lag=0)
    model.add_propagator(Grid(*model.tasks, 4))
    threads = threading.active_count()
    assert solve(model, 0.1, parameters={"cp_model_presolve": 0}).status == "unknown"
    wait_until(lambda: threading.active_count() <= threads)


def test_an_error_in_what_the_engine_counts_is_not_shared(monkeypatch):
    model = dueline.Model()
    model.add_task("A", 3, job=model.add_job("order", due=1, weight=5), due=2)
    model.minimize("tardiness")
    assert values(model) == (1 + 5 * 2,)
    counted = EndTerm.items
    monkeypatch.setattr(EndTerm, "items", lambda *question: counted(*question)[:1])
    with pytest.raises(dueline.InternalError, match=r"optimum is \(11,\), but the best schedule has"):
        values(model)


def test_several_workers_without_presolve_do_not_crash_the_process():
    model = dueline.Model()
    model.add_task("A", 2, release=40, demands={model.add_resource("crew", 4): 4})
    assert solve(model, workers=2, parameters={"cp_model_presolve": 0}).objective == 42


def test_values_that_a_float_cannot_hold_are_exact():
    late = 2**54 + 1
    model = dueline.single_machine(duration=[3, 1, 2], release=[late] * 3)
    model.minimize("completion")
    result = solve(model)
    assert (result.status, result.objective, result.bound) == ("optimal", 3 * late + 10, 3 * late + 10)


def test_what_it_cannot_represent_is_refused():
    with pytest.raises(dueline.UnsupportedError, match=r"limit of 2\*\*61"):
        solve(dueline.single_machine(duration=[1] * 200, release=[2**55] * 200))
    model = dueline.single_machine(duration=[1], release=[0])
    model.add_break("machine", 0, 1, every=3)
    model.add_break("machine", 10**5, 10**5 + 1)
    with pytest.raises(dueline.UnsupportedError, match="cannot list the breaks of 'machine'"):
        solve(model)
    with pytest.raises(dueline.ModelError, match="linearization_level of cp-sat must be an integer"):
        solve(model, parameters={"linearization_level": 0.5})


@pytest.mark.parametrize(
    ("hook", "error", "words"),
    [(None, dueline.UnsupportedError, "is not stated"), (lambda cp: 1 / 0, dueline.RuleError, "failed in")],
)
def test_a_rule_that_is_not_stated_or_fails_is_named(hook, error, words):
    model = dueline.single_machine(duration=[1, 1])
    model.add_propagator(rule := Gap(*model.tasks, 1))
    rule.to_cp_sat = hook
    with pytest.raises(error, match=f"rule Gap {words}"):
        solve(model)


def test_a_callback_runs_in_the_callers_thread_and_stops_the_run():
    threads = []
    result = solve(job_shop(15), workers=2, on_solution=lambda _: not threads.append(threading.get_ident()))
    assert (result.status, result.stopped_by, threads) == ("feasible", "request", [threading.get_ident()])


def test_ctrl_c_keeps_the_best_schedule():
    timer = threading.Timer(0.02, signal.raise_signal, [signal.SIGINT])
    result = solve(job_shop(15), on_solution=lambda _: not timer.ident and timer.start())
    assert (result.status, result.stopped_by) == ("feasible", "interrupt")


def test_a_limit_or_an_event_stops_it():
    assert solve(job_shop(20), 0.1).stopped_by == "time-limit"
    threading.Timer(0.1, (stop := threading.Event()).set).start()
    assert solve(job_shop(20), stop=stop).stopped_by == "request"


def test_a_hint_is_followed_and_one_seed_gives_one_schedule():
    model = job_shop(6)
    first, second = solve(model, seed=3), solve(model, seed=3)
    assert first.schedule.starts == second.schedule.starts
    hinted = solve(model, initial=first.schedule)
    assert {step.objective for step in hinted.history} == {first.objective}


def test_probing_on_a_long_horizon_does_not_lose_every_schedule():
    """The rule stretches the horizon to 2**44, and CP-SAT's presolve then called this shop infeasible."""
    model = dueline.Model()
    for name in ("M1", "M4", "M5", "M6", "M7"):
        model.add_machine(name)
    model.add_job("E", release=95341)
    dates = {
        "A0": {"due": 459760},
        "B1": {"release": 398883, "due": 688415, "deadline": 530752},
        "C3": {"release": 171201, "due": 688925},
    }
    routes = {
        "A": [("M4", 21627), ("M6", 170952), ("M1", 186801)],
        "B": [("M7", 37173), ("M6", 111209)],
        "C": [("M1", 64280), ("M5", 166024), ("M4", 116247), ("M6", 99335)],
        "D": [("M6", 112072), ("M1", 164185)],
        "E": [("M6", 48465), ("M4", 134618)],
    }
    for job, route in routes.items():
        for step, (machine, duration) in enumerate(route):
            name = f"{job}{step}"
            model.add_task(
                name, duration, machine, job=job, pauses=name in ("A0", "C2"), **dates.get(name, {})
            )
        model.add_chain(f"{job}{step}" for step in range(len(route)))
    model.add_break("M4", 350000, 370000, every=630000)
    model.add_break("M4", 240000, 250000, every=210000)
    SampleRule("apart", "A2", "C2", 3)(model)
    assert dueline.solve(model).objective == solve(model, seed=924).objective == -79498
