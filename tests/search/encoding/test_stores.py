"""Consumables that tasks produce, and stores with a ceiling."""

from random import Random

import plants
import pytest
from audit import Auditor

import dueline
from dueline.engine.solver import SOLVED
from dueline.instances.description import described
from dueline.instances.formats import dumps
from dueline.search.encoding import reservoirs
from dueline.search.encoding.encoding import Encoding
from dueline.search.run import Run

BOTH_SOLVERS = pytest.mark.parametrize("algorithm", ["auto", "cp-sat"])


def syrup(ceiling, **dates):
    model = dueline.Model()
    mixer, filler = model.add_machine("mixer"), model.add_machine("filler")
    tank = model.add_consumable("syrup", ceiling=ceiling)
    for lot in "AB":
        model.add_task(f"mix {lot}", 2, mixer, produces={tank: 5}, **dates)
        model.add_task(f"fill {lot}", 3, filler, consumes={tank: 5}, release=10)
    model.minimize("completion")
    return model


def two_stages(lots, scale=1):
    random, model = Random(1), dueline.Model()
    mixers, fillers = ([model.add_machine(f"{kind} {n}") for n in "12"] for kind in ("mixer", "filler"))
    tank = model.add_consumable("tank", ceiling=12)
    amounts = [random.randint(2, 6) for _ in range(lots)]
    for lot, (made, used) in enumerate(zip(amounts, amounts[::-1], strict=True)):
        model.add_task(
            f"mix {lot}", random.randint(2, 20) * scale, random.choice(mixers), produces={tank: made}
        )
        model.add_task(
            f"fill {lot}", random.randint(2, 20) * scale, random.choice(fillers), consumes={tank: used}
        )
    return model


@BOTH_SOLVERS
@pytest.mark.parametrize(("ceiling", "mixes_end"), [(None, 2 + 4), (5, 2 + 10), (0, 10 + 13)])
def test_the_level_is_judged_after_all_changes_at_one_instant(algorithm, ceiling, mixes_end):
    result = dueline.solve(syrup(ceiling), algorithm=algorithm)
    assert (result.status, result.objective) == ("optimal", mixes_end + 13 + 16)


def test_the_checker_says_what_is_wrong():
    assert dueline.check(syrup(5), {"mix A": 0, "mix B": 2, "fill A": 10, "fill B": 13}) == [
        "syrup stands at 10 at 4, above its ceiling of 5"
    ]
    assert dueline.check(syrup(5), {"mix A": 0, "mix B": 12, "fill A": 10, "fill B": 13}) == [
        "syrup is short by 5 at 13"
    ]


def test_dispatching_is_not_trusted_with_a_ceiling():
    model = dueline.Model()
    bin_ = model.add_consumable("parts", {0: 2, 5: 2}, ceiling=2)
    model.add_task("late", 1, consumes={bin_: 2}, release=6)
    assert dueline.solve(model).status == "infeasible"


def test_a_conflict_does_not_blame_a_task_for_the_producers_left_out():
    model = syrup(None)
    model.add_task("sample", 1, consumes={"syrup": 11})
    assert str(dueline.solve(model).conflict) == (
        "sample needs 11 of syrup, but at most 10 can be delivered or produced"
    )
    model = syrup(None)
    model.add_task("hasty", 2, deadline=1)
    model.add_task("sample", 1, consumes={"syrup": 0})
    assert dueline.solve(model).conflict.tasks == ("hasty",)
    assert "the ceiling of syrup" in str(dueline.solve(syrup(4, deadline=9)).conflict)


def test_the_work_does_not_grow_with_the_times():
    small, large = (dueline.solve(two_stages(8, scale)) for scale in (1, 10**6))
    assert (large.status, large.objective) == ("optimal", small.objective * 10**6)
    assert large.statistics.conflicts < 1000 + 5 * small.statistics.conflicts


def test_a_circle_of_supply_is_refuted_whatever_the_horizon():
    model = dueline.Model()
    egg, hen = model.add_consumable("egg"), model.add_consumable("hen")
    model.add_task("lay", 1, consumes={hen: 1}, produces={egg: 1})
    model.add_task("hatch", 1, consumes={egg: 1}, produces={hen: 1})
    model.add_task("far", 10**12)
    assert dueline.solve(model).conflict.tasks == ("lay", "hatch")


def test_a_large_store_gets_a_schedule_without_a_search():
    result = dueline.solve(two_stages(150), on_solution=lambda result: True)
    assert result.schedule is not None and result.statistics.nodes == 0


def test_a_ceiling_is_stored_and_leaves_the_old_fingerprints_alone():
    old, new = dueline.Model(), dueline.Model()
    assert repr(old.add_consumable("C", {0: 1})) == "Consumable(name='C', deliveries=((0, 1),))"
    new.add_consumable("C", {0: 1}, ceiling=3)
    assert repr(list(described(old))) != repr(list(described(new)))
    assert '"version": 1' in dumps(old) and '"version": 2' in dumps(new)
    with pytest.raises(dueline.ModelError, match="the ceiling of 'D' must be at least 0"):
        old.add_consumable("D", ceiling=-1)
    assert len(old.consumables) == 1


def test_random_models(tmp_path):
    assert plants.agree_with_cp_sat(range(16), "stores") + plants.agree_with_enumeration(range(4), "stores")
    plants.survive_json(range(5), tmp_path, "stores")


@pytest.mark.parametrize("most_pairs", [-1, reservoirs._MOST_PAIRS])
def test_the_reasons_hold_with_the_booleans_and_without(monkeypatch, most_pairs):
    monkeypatch.setattr(reservoirs, "_MOST_PAIRS", most_pairs)
    model = two_stages(5)
    best = dueline.solve(model, algorithm="cp-sat")
    encoding, value = Encoding(Run(model)), None
    auditor = Auditor(encoding, best.schedule)
    while encoding.solver.search(10**9) == SOLVED:
        assert dueline.check(model, encoding.tasks.schedule()) == []
        value = encoding.store.domains.lower[encoding.cost]
        encoding.solver.assume([])
        encoding.store.require_at_most(encoding.cost, value - 1)
    assert value == best.objective and (most_pairs > 0 or auditor.checked["reservoir"])
