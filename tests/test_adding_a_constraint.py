"""Follows "Adding a constraint" in docs/architecture.md. The three files are in tests/toy."""

import re
import sys
from importlib import import_module, invalidate_caches
from itertools import product
from pathlib import Path
from random import Random

import pytest
from file_samples import parse, sense

import dueline
from dueline.cli.journal import fingerprint
from dueline.instances.constraints import KINDS
from dueline.instances.formats import dumps
from dueline.instances.objectives import objective_value
from dueline.three_field import three_field
from dueline.validation import campaign, cases, check_invariance

TOY = Path(__file__).parent / "toy"
PACKAGES = ["dueline.instances.constraints", "dueline.search.encoding", "dueline.reference"]


@pytest.fixture
def follow(monkeypatch):
    """Takes the first so many steps, and returns the record's class."""

    def take(steps):
        for name in PACKAGES[:steps]:
            package = import_module(name)
            monkeypatch.setattr(package, "__path__", [*package.__path__, str(TOY / name.split(".")[-1])])
        invalidate_caches()
        KINDS.append(import_module(f"{PACKAGES[0]}.starts_apart").StartsApart)
        return KINDS[-1]

    kinds = list(KINDS)
    yield take
    KINDS[:] = kinds
    for name in PACKAGES:
        sys.modules.pop(f"{name}.starts_apart", None)


def two_tasks(kind, **dates):
    model = dueline.single_machine(names="AB", duration=[1, 2], **dates)
    model.constraints.add(kind(0, 1, 10))
    return model


def test_the_page_has_four_steps():
    page = (TOY.parents[1] / "docs/architecture.md").read_text("utf-8")
    section = page.split("## Adding a constraint")[1].split("\n## ")[0]
    assert re.findall(r"^(\d)\. ", section, re.M) == list("1234")


def test_a_record_that_is_not_listed_is_refused(follow):
    kind = follow(1)
    KINDS.remove(kind)
    with pytest.raises(dueline.ModelError, match="unknown kind of constraint StartsApart"):
        two_tasks(kind)


def test_after_step_1_it_is_checked_and_stored_and_no_algorithm_ignores_it(follow, tmp_path):
    model = two_tasks(follow(1))
    assert dueline.check(model, {"A": 0, "B": 9}) == ["A and B start too close together"]
    assert dueline.check(model, {"A": 10, "B": 0}) == []
    assert '"version": 2' in dumps(model)
    assert sense(parse(dumps(model))) == sense(model)
    assert fingerprint(model) != fingerprint(dueline.single_machine(names="AB", duration=[1, 2]))
    assert three_field(model) == "1|starts that must lie apart|C_max"
    with pytest.raises(dueline.InputError, match="cannot hold this model's starts that must lie apart"):
        dueline.write(model, tmp_path / "model.xlsx")
    assert dueline.algorithms(model) == []
    with pytest.raises(dueline.UnsupportedError, match="the search does not know starts that must lie apart"):
        dueline.solve(model)


def test_after_step_2_the_searches_honour_it_and_explain_it(follow):
    kind = follow(2)
    assert {algorithm.name for algorithm in dueline.algorithms(two_tasks(kind))} == {
        *("auto", "learning", "dichotomy", "hybrid")
    }
    assert dueline.solve(two_tasks(kind)).objective == 11
    conflict = dueline.solve(two_tasks(kind, deadline=[9, 9])).conflict
    assert str(conflict).endswith("one task at a time and that their starts lie 10 apart")
    assert check_invariance(two_tasks(kind)) == []


@pytest.mark.parametrize("seed", range(12))
def test_after_step_2_the_optimum_is_that_of_enumeration(follow, seed):
    kind, random, model = follow(2), Random(seed), dueline.Model()
    machines = [model.add_machine(name) for name in "MN"]
    for name in "ABC":
        model.add_task(name, random.randint(1, 3), random.choice(machines), due=random.randint(0, 6))
    for _ in range(2):
        model.constraints.add(kind(*random.sample(range(3), 2), random.randint(1, 5)))
    model.minimize(random.choice(["makespan", "tardiness", "completion"]))
    schedules = (dueline.Schedule.from_starts(model, starts) for starts in product(range(12), repeat=3))
    best = min(objective_value(s, model.objectives[0]) for s in schedules if not dueline.check(model, s))
    result = dueline.solve(model)
    assert (result.status, result.objective) == ("optimal", best)


@pytest.mark.slow
def test_after_step_3_the_campaign_draws_it_and_both_solvers_agree(follow):
    kind = follow(3)
    drawn = [seed for seed in range(120) if cases.draw_case(seed, "mixed").model.constraints.of(kind)]
    assert len(drawn) > 10
    summaries = [campaign(1, seed, kind="mixed", algorithm="auto", time_limit=5) for seed in drawn]
    assert [found.reason for summary in summaries for found in summary.disagreements] == []
    assert sum(summary.agreed or "time-limit" in str(summary) for summary in summaries) > 0.8 * len(drawn)
