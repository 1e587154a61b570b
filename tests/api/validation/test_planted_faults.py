"""The plain campaign, with no hint of where to look, must catch each kind of false answer."""

from collections import Counter
from random import Random

import attrs
import pytest

import dueline
from dueline.instances.derive import copy_of
from dueline.instances.horizon import refuse_overflow
from dueline.propagators.user.box_store import BoxStore
from dueline.validation import campaign, campaigns, comparison
from dueline.validation.cases import draw_case
from dueline.validation.probing_rules import PROBES, Probing
from dueline.validation.trials import draw_trial


@pytest.fixture
def first_catch(monkeypatch):
    """Runs the campaign until it objects to `faulty`, which answers None for a model that it leaves alone."""

    def catch(faulty):
        def solve(model, *limit, **settings):
            result = faulty(model)
            if result is None:
                raise dueline.UnsupportedError("not worth solving")
            return result

        monkeypatch.setattr(comparison, "solve", solve)
        monkeypatch.setattr(campaigns, "_MOST_SHRUNK", 0)

        def halt(summary):
            if summary.disagreements:
                raise KeyboardInterrupt

        found = campaign(3000, time_limit=None, on_progress=halt).disagreements
        assert found
        return found[0].reason

    return catch


def claimed_for(model, result):
    return attrs.evolve(result, model=model, schedule=result.schedule and result.schedule.carried_to(model))


def test_a_solver_that_cannot_tell_nearly_equal_weights_apart(first_catch):
    def within_a_tolerance(model):
        if model.objectives != ("late-tasks",) or model.size > 12 or model.propagators or model.jobs:
            return None
        if min(model.weights) < 1000 or max(model.durations) < 10**6:
            return None
        rounded = copy_of(model)
        rounded.weights = [round(weight, -1) for weight in model.weights]
        result = claimed_for(model, dueline.solve(rounded))
        if result.schedule is None:
            return None
        late = [t for t in model.tasks if t.due is not None and t in result.schedule]
        value = sum(t.weight for t in late if result.schedule[t].end > t.due)
        return (
            None
            if model.optional
            else attrs.evolve(result, objective=value, objectives=(value,), bound=value)
        )

    assert "is optimal, but CP-SAT found a schedule of late-tasks" in first_catch(within_a_tolerance)


class StandIn:
    """Adds up like a time, and keeps what was added."""

    added = 0

    def __add__(self, other):
        self.added += other
        return self


class Trace(BoxStore):
    def earliest_end(self, task):
        return StandIn()

    def set_earliest_start(self, task, time, because=None):
        self.lag = time.added


def test_a_solver_that_trusts_what_a_rule_does_with_stand_ins(first_catch):
    def tracing(model):
        if model.size > 8 or model.optional or not any(isinstance(r, Probing) for r in model.propagators):
            return None
        traced = copy_of(model)
        traced.propagators = []
        for rule in model.propagators:
            rule.propagate(trace := Trace(model, None))
            traced.add_precedence(*rule.tasks, trace.lag)
        return claimed_for(model, dueline.solve(traced))

    assert "but CP-SAT found a schedule" in first_catch(tracing)


@pytest.mark.parametrize("probe", PROBES.values(), ids=PROBES)
def test_each_probe_passes_integers_and_no_stand_in(probe):
    assert all(map(probe, (0, -7, 2**56))) and not probe(StandIn())


def test_a_conflict_that_leaves_out_tasks_which_its_rule_did_not_read(first_catch):
    def blaming_what_was_read(model):
        if not model.name.startswith("tight") or [rule.name for rule in model.propagators] != ["Relay"]:
            return None
        (relay,), chained = model.propagators, copy_of(model)
        chained.propagators = []
        for before, after in zip(relay.tasks, relay.tasks[1:], strict=False):
            chained.add_precedence(before, after, relay.size)
        result = dueline.solve(chained, on_solution=lambda _: True)
        return claimed_for(model, result) if result.conflict else None

    assert "conflict, but CP-SAT schedules them" in first_catch(blaming_what_was_read)


def test_a_conflict_with_a_rule_and_a_task_to_spare(first_catch):
    def padding(model):
        if model.size > 6 or not model.propagators or not any(model.deadlines):
            return None
        result = dueline.solve(model)
        return result.conflict and attrs.evolve(
            result, conflict=dueline.Conflict(tuple(model.names), True, "")
        )

    assert "is spare" in first_catch(padding)


def test_what_the_campaign_draws():
    trials = [draw_trial(draw_case(seed), Random(seed), 1, None, None) for seed in range(4000)]
    drawn = Counter(trial.settings["algorithm"] for trial in trials)
    assert set(drawn) == {algorithm.name for algorithm in dueline.algorithms()} - {"cp-sat"}
    large = [trial for trial in trials if trial.model.size >= 15]
    assert max(trial.model.size for trial in large) == 80
    assert any(trial.settings.get("workers") == 2 and trial.add_rules for trial in large)
    for trial in trials:
        refuse_overflow(trial.model)


@pytest.mark.parametrize("name", ["no-idle-five", "supply-order", "spaced-due-dates"])
def test_a_given_algorithm_gets_models_of_its_class(name):
    assert campaign(10, algorithm=name, time_limit=None).agreed == 10
