import threading

import attrs
import pytest

import dueline
from dueline.instances.generators import job_shop
from dueline.validation import comparison
from dueline.validation.sample_rules import Gap


def model_of(**columns):
    """The optimum is 1: the second task first. In the given order it is 2."""
    return dueline.single_machine(duration=[3, 2], release=[0, 1], due=[5, 3], **columns)


def verdict_if_dueline_said(monkeypatch, model, algorithm="auto", **changes):
    claim = attrs.evolve(dueline.solve(model), **changes)
    monkeypatch.setattr(comparison, "solve", lambda *_, **__: claim)
    return dueline.cross_validate(model, algorithm=algorithm)


def test_two_proofs_agree():
    outcome = dueline.cross_validate(model_of())
    assert str(outcome) == "agree: both prove that max-lateness 1 is optimal"
    assert (outcome.engine.objective, outcome.reference.objective, outcome.reference.algorithm) == (
        1,
        1,
        "cp-sat",
    )
    assert (
        str(dueline.cross_validate(model_of(deadline=[5, 3])))
        == "agree: both prove that there is no schedule"
    )
    assert dueline.cross_validate(dueline.Model()).verdict == "agree"


WORSE = {"objective": 2, "objectives": (2,)}
OPEN = {"status": dueline.Status.FEASIBLE}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (WORSE | {"bound": 2}, "Dueline says max-lateness 2 is optimal, but CP-SAT found"),
        ({"objective": 0, "objectives": (0,), "bound": 0}, "CP-SAT says max-lateness 1 is optimal"),
        ({"status": dueline.Status.INFEASIBLE, "objective": None}, "Dueline says there is no schedule"),
        (WORSE | OPEN | {"bound": 2, "stopped_by": "time-limit"}, "no schedule beats 2"),
        (WORSE | OPEN | {"guarantee": 0}, "2 is within 0 of the optimum"),
        (WORSE | OPEN, "is exact, but ended without a proof"),
    ],
)
def test_a_false_claim_disagrees(monkeypatch, changes, words):
    outcome = verdict_if_dueline_said(monkeypatch, model_of(), **changes)
    assert outcome.verdict == "disagree" and words in outcome.reason


@pytest.mark.parametrize(("tasks", "words"), [("1", "but CP-SAT schedules them"), ("312", "is spare")])
def test_a_false_conflict_disagrees(monkeypatch, tasks, words):
    model = dueline.single_machine(duration=[2, 2, 2], deadline=[3, 3, 3])
    outcome = verdict_if_dueline_said(monkeypatch, model, conflict=dueline.Conflict(tuple(tasks), True, ""))
    assert outcome.verdict == "disagree" and words in outcome.reason


def test_a_conflict_that_cp_sat_cannot_confirm_is_inconclusive(monkeypatch):
    model = dueline.single_machine(duration=[2, 2, 2], deadline=[3, 3, 9])
    monkeypatch.setattr(comparison._Judge, "has_schedule", lambda *_: None)
    assert str(dueline.cross_validate(model)) == "inconclusive: CP-SAT could not confirm Dueline's conflict"


def test_a_task_is_not_spare_because_a_rule_pushes_the_rest_beyond_the_horizon():
    model = dueline.single_machine(duration=[1, 1, 1], deadline=[None, None, 9])
    model.add_propagator(Gap(*model.tasks[:2], 2**45))
    model.add_precedence("2", "3")
    outcome = dueline.cross_validate(model)
    assert (outcome.verdict, len(outcome.engine.conflict.tasks)) == ("inconclusive", 3)


def test_a_crash_disagrees_but_a_mistake_is_raised(monkeypatch):
    with pytest.raises(dueline.ModelError, match="unknown algorithm"):
        dueline.cross_validate(model_of(), algorithm="best")
    monkeypatch.setattr(comparison, "solve", lambda *_, **__: [][0])
    assert str(dueline.cross_validate(model_of())).startswith("disagree: Dueline failed: IndexError")


def test_a_time_out_never_agrees(monkeypatch):
    assert dueline.cross_validate(job_shop(20), 0.05).verdict == "inconclusive"
    outcome = verdict_if_dueline_said(monkeypatch, model_of(), **OPEN, bound=0, stopped_by="time-limit")
    assert (outcome.verdict, outcome.engine.objective) == ("inconclusive", outcome.reference.objective)


def test_a_stop_is_reported():
    (stop := threading.Event()).set()
    outcome = dueline.cross_validate(job_shop(20), stop=stop)
    assert (outcome.verdict, outcome.interrupted, outcome.reference) == ("inconclusive", True, None)


def test_a_heuristic_is_judged_by_its_promise():
    outcome = dueline.cross_validate(model_of(), algorithm="schrage")
    assert (outcome.verdict, outcome.engine.objective) == ("agree", 2)


def with_gap(size, **overrides):
    model = model_of()
    model.add_propagator(rule := Gap(*model.tasks, size))
    vars(rule).update(overrides)
    return model


@pytest.mark.parametrize(
    ("model", "verdict", "words"),
    [
        (with_gap(10**9), "agree", f"max-lateness {10**9 + 2}"),
        (with_gap(4, to_cp_sat=None), "inconclusive", "rule Gap is not stated to CP-SAT"),
        (with_gap(4, to_cp_sat=lambda cp: None), "disagree", "refuses CP-SAT's schedule: rule Gap is broken"),
        (with_gap(2**45), "inconclusive", "beyond CP-SAT's horizon"),
    ],
)
def test_rules(model, verdict, words):
    outcome = dueline.cross_validate(model)
    assert outcome.verdict == verdict and words in outcome.reason
