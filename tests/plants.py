"""What every feature is put through, on the random models of `plant_model`. Tests name the draws to have."""

import brute_force
from audit import Auditor

import dueline
from dueline.engine.solver import SOLVED
from dueline.instances.formats.json_instance import instance_record
from dueline.instances.horizon import horizon
from dueline.instances.random_plants import plant_model
from dueline.search.encoding.encoding import Encoding
from dueline.search.run import Run


def values_of(result):
    assert result.status in ("optimal", "infeasible"), result.model.name
    return result.objectives if result.status == "optimal" else None


def agree_with_cp_sat(seeds, *draws):
    """Returns how many models have a schedule."""
    feasible = 0
    for seed in seeds:
        model = plant_model(seed, always=draws)
        if "cp-sat" in {algorithm.name for algorithm in dueline.algorithms(model)}:
            try:
                ours, theirs = dueline.solve(model, 2), dueline.solve(model, 2, algorithm="cp-sat")
            except dueline.UnsupportedError:  # too much to list up to a horizon that is not known
                continue
            if {ours.status, theirs.status} <= {"optimal", "infeasible"}:
                assert values_of(ours) == values_of(theirs), model.name
                feasible += ours.status == "optimal"
    return feasible


def agree_with_enumeration(seeds, *draws):
    """Returns how many models were small enough, and have a schedule."""
    feasible = 0
    for seed in seeds:
        model = brute_force.boxed(plant_model(seed, tiny=True, always=draws), 5 + seed % 4)
        if brute_force.count(model) <= brute_force.MOST_SCHEDULES:
            best = brute_force.best_values(model)
            assert values_of(dueline.solve(model)) == best, model.name
            feasible += best is not None
    return feasible


def survive_json(seeds, folder, *draws):
    for seed in seeds:
        model = plant_model(seed, tiny=True, always=draws)
        dueline.write(model, folder / f"{seed}.json")
        again = dueline.read(folder / f"{seed}.json")
        assert instance_record(again) == instance_record(model), model.name
        assert values_of(dueline.solve(again)) == values_of(dueline.solve(model)), model.name


def audited(seeds, *draws, used=None):
    """Verify the reasons of a search for the optimum. Returns the names of the rules that gave one.

    The set `used` collects the verifiers that had a reason to judge.
    """
    names = set()
    for seed in seeds:
        model = plant_model(seed, always=draws)
        if max(map(abs, (*model.durations, *model.releases))) > 1000:
            continue  # some verifiers walk through time
        model.minimize(model.objectives[0])
        best = dueline.solve(model, 2)
        encoding = Encoding(Run(model))
        if encoding.span is not None:
            ends = best.schedule.ends if best.schedule else ()
            encoding.store.require_at_most(encoding.span, max([horizon(model), *ends]))
        auditor = Auditor(encoding, best.schedule if best.status == "optimal" else None)
        while encoding.solver.search(10**7) == SOLVED:
            value = encoding.store.domains.lower[encoding.cost]
            assert dueline.check(model, encoding.tasks.schedule()) == [], model.name
            encoding.solver.assume([])
            encoding.store.require_at_most(encoding.cost, value - 1)
        names |= set(auditor.checked)
        (set() if used is None else used).update(auditor.used)
    return names
