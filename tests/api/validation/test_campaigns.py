import runpy
import threading

import attrs
import pytest

import dueline
from dueline.instances.random_models import random_model
from dueline.validation import campaign, check_invariance, invariance, shrink
from dueline.validation.sample_rules import SampleRule
from dueline.validation.trials import Trial


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 150])
def test_random_models_agree_with_cp_sat(seed):
    counts = []
    summary = campaign(150, seed, time_limit=0.3, on_progress=lambda tally: counts.append(tally.count))
    assert summary.verdict == "agree", str(summary)
    timed_out = sum(count for reason, count in summary.doubts.items() if "time-limit" in reason)
    assert summary.agreed + timed_out > 140 and len(summary.algorithms) > 5
    assert counts == list(range(1, 151))


class Hasty(dueline.Propagator):
    """It allows every schedule, but while the second task is loose it holds the first back from time 0."""

    def propagate(self, store):
        first, second = self.tasks
        if not store.is_fixed(second):
            store.set_earliest_start(first, 1)

    def to_cp_sat(self, cp):
        pass


def add_hasty(model):
    if model.size > 1:
        model.add_propagator(Hasty(model.tasks[:2]))


def test_an_unsound_rule_is_caught_shrunk_and_saved(tmp_path, capsys):
    stop = threading.Event()
    summary = campaign(
        100,
        time_limit=None,
        kind="job-shop",
        algorithm="auto",
        add_rules=add_hasty,
        folder=tmp_path,
        stop=stop,
        on_progress=lambda tally: tally.disagreements and stop.set(),
    )
    assert (summary.verdict, summary.interrupted) == ("disagree", True)
    (found,) = summary.disagreements
    assert dueline.read(found.path).size == found.model.size <= 3
    assert max(found.model.durations) <= 2
    with pytest.raises(SystemExit) as ending:
        runpy.run_path(str(found.path.with_suffix(".py")))
    assert ending.value.code and capsys.readouterr().out == f"disagree: {found.reason}\n"


def test_a_saved_trial_keeps_its_sample_rule_and_replaces_no_file(tmp_path, capsys):
    trial = Trial(dueline.single_machine(duration=[1, 2]), SampleRule("gap", "1", "2", 40), {"seed": 1})
    first, second = trial.save(tmp_path), trial.save(tmp_path)
    assert (first.name, second.name) == ("model.json", "model-2.json")
    with pytest.raises(SystemExit):
        runpy.run_path(str(second.with_suffix(".py")))
    assert capsys.readouterr().out == "agree: both prove that makespan 43 is optimal\n"


def test_shrinking_leaves_only_what_the_fault_needs():
    def fails(model):
        return any(model.durations[task] >= 3 for task in model.pausing)

    model = next(filter(fails, (random_model(seed, "mixed") for seed in range(100))))
    small = shrink(model, fails)
    assert (small.durations, small.releases, small.pausing) == ([3], [0], {0})
    assert not (small.breaks or small.setups or small.resources or small.jobs or small.precedences)


@pytest.mark.slow
def test_shifting_scaling_mirroring_and_renaming_keep_the_optimum():
    assert [
        fault for seed in range(100) for fault in check_invariance(random_model(seed), 1, seed=seed)
    ] == []


def test_a_solver_that_depends_on_names_is_caught(monkeypatch):
    def solve(model, *limit, **settings):
        result = dueline.solve(model)
        return result if model.has_task("1") else attrs.evolve(result, objectives=(9,))

    monkeypatch.setattr(invariance, "solve", solve)
    faults = check_invariance(dueline.single_machine(duration=[1, 2]))
    assert faults == ["model, renamed and reordered, gives [9] instead of [3]"]
