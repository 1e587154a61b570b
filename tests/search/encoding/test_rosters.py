"""Changing capacity, crews that paused tasks release, and setups outside breaks."""

from pathlib import Path
from random import Random

import plants
import pytest
from audit import Auditor, clock_refutes, roster_refutes

import dueline
from dueline.cli.loading import Loader
from dueline.engine.solver import SOLVED
from dueline.instances.capacity_changes import CapacityChange, CapacityCurve
from dueline.instances.constraints.resources import Resources
from dueline.instances.downtime import Break, downtime
from dueline.propagators.cumulative.roster import Roster
from dueline.search.encoding.encoding import Encoding
from dueline.search.run import Run


def day_shift(duration):
    model = dueline.Model()
    crew = model.add_resource("crew", 1)
    model.add_capacity("crew", 3, 6, 14, every=24)
    for name in "AB":
        model.add_task(name, duration, demands={crew: 2})
    model.add_task("far off", 1, release=24 * 10**10, demands={crew: 3})
    return model


def test_a_repeating_capacity_costs_nothing_for_the_horizon():
    assert dueline.solve(day_shift(5)).objective == 24 * 10**10 + 6 + 1
    result = dueline.solve(day_shift(9))
    assert result.status == "infeasible" and "the changing capacity of crew" in str(result.conflict)
    faults = dueline.check(day_shift(5), {"A": 10, "B": 30, "far off": 24 * 10**10 + 6})
    assert faults == ["crew has a load of 2 at 14, but holds only 1"]


def test_a_pattern_that_takes_too_long_to_repeat_is_refused():
    model = day_shift(1)
    model.add_capacity("crew", 2, 0, 1, every=10**7 + 1)
    with pytest.raises(dueline.ModelError, match="changes of capacity on 'crew' settle"):
        dueline.solve(model)


def test_the_roster_and_the_curve_follow_the_last_change():
    for random in map(Random, range(30)):
        starts = [random.randint(-5, 12) for _ in range(5)]
        *times, pause = (Break(s, s + random.randint(1, 5), random.choice((None, 6, 12))) for s in starts)
        changes = [CapacityChange(random.randint(0, 4), one) for one in times]
        roster, curve = Roster(2, changes, {7: [pause]}), CapacityCurve(2, changes)
        for time in range(-8, roster.cycle_start + roster.period):
            capacity = [2, *(n for n, one in changes if downtime([one], time, time + 1))][-1]
            piece = sum(start <= time for start in roster.starts) - 1
            assert roster.capacities[piece] == curve.steps(time, time + 1)[0][1] == capacity
            assert roster.working(frozenset([7]))[piece] != downtime([pause], time, time + 1)


def test_a_paused_task_releases_its_crew_if_asked():
    model = dueline.Model()
    crew = model.add_resource("crew", 1)
    model.add_break(model.add_task("A", 4, demands={crew: 1}, pauses=True), 2, 8)
    model.add_task("B", 6, demands={crew: 1})
    assert dueline.solve(model).objective == 8 + 4
    model.release_in_pauses(crew)
    assert dueline.solve(model).objective == dueline.solve(model, algorithm="cp-sat").objective == 10
    alone = dueline.Schedule.from_rows(model, [("A", 0, 10, None)])
    assert model.constraints.table(Resources).loads(model, alone, 0) == [(0, 1), (2, 0), (8, 1), (10, 0)]


def test_an_initial_setup_counts_working_time():
    model = dueline.Model()
    model.add_task("A", 1, model.add_machine("M"))
    model.add_setup("M", None, "A", 3)
    model.add_break("M", 1, 5)
    model.keep_setups_outside_breaks("M")
    assert dueline.solve(model).objective == dueline.solve(model, algorithm="cp-sat").objective == 8
    assert dueline.check(model, {"A": 5}) == ["M needs 3 to set up for A, but has 1 outside breaks"]


def test_the_flags_reach_the_example_shop():
    loader = Loader.from_flags(release_in_pauses=True, setups_outside_breaks=True)
    model = loader.one(Path(__file__).parents[3] / "examples" / "shop.xlsx")
    assert model.constraints.table(Resources).released == {0}


def test_random_rosters(tmp_path):
    draws = "calendars", "released crews", "working setups", "capacities"
    assert plants.agree_with_cp_sat(range(8), "calendars", "working setups")
    plants.survive_json(range(10), tmp_path, *draws)


def crowded(random):
    model = dueline.Model()
    crew, hosts = model.add_resource("crew", 2), [model.add_machine(name) for name in "MNPQ"]
    model.add_capacity(crew, random.choice((1, 3)), 4, 7, every=9)
    for host in hosts:
        start = random.randint(1, 8)
        model.add_break(host, start, start + random.randint(1, 3), every=9)
    for name in "ABCDE":
        needs = [dueline.any_of(hosts[2:], 1)] * random.randint(0, 1)
        how = {"demands": {crew: random.randint(1, 2)}, "pauses": random.random() < 0.7, "deadline": 40}
        model.add_task(name, random.randint(1, 4), machines=hosts[:2], needs=needs, family="f", **how)
    model.add_setup("M", "f", "f", 2)
    model.release_in_pauses(crew)
    model.keep_setups_outside_breaks("M")
    return model


def test_crowded_crews_agree_with_cp_sat_for_sound_reasons():
    used = set()
    for model in map(crowded, map(Random, range(2))):
        best, encoding, value = dueline.solve(model, algorithm="cp-sat"), Encoding(Run(model)), None
        auditor = Auditor(encoding, best.schedule)
        while encoding.solver.search(10**8) == SOLVED:
            value = encoding.store.domains.lower[encoding.cost]
            assert dueline.check(model, encoding.tasks.schedule()) == []
            encoding.solver.assume([])
            encoding.store.require_at_most(encoding.cost, value - 1)
        assert value == best.objective
        used |= auditor.used
    assert {roster_refutes, clock_refutes} <= used
