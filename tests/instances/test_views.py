"""The fields of release 1.0 can be changed as they could then. That release finds the same makespans."""

import copy
import pickle

import pytest

import dueline

FIELDS = ["no_overlaps", "choices", "alternatives", "precedences", "pins", "setups", "breaks"]
FIELDS += ["resources", "demands", "consumables", "consumption", "machines", "jobs"]


def shop():
    """A and B take turns, so the makespan is 3 + 2. C fits beside them, and the choice goes to D."""
    model = dueline.Model()
    saw, mill = model.add_machine("saw"), model.add_machine("mill")
    model.add_resource("crew", 2)
    model.add_consumable("steel", {0: 1, 20: 5})
    model.add_task("A", 3, demands={"crew": 1}, consumes={"steel": 1})
    model.add_task("B", 2, demands={"crew": 1})
    model.add_task("C", machines={saw: 4, mill: 9})
    model.add_task("D", 1, optional=True)
    model.add_task("E", 12, optional=True)
    model.add_no_overlap("AB")
    model.add_choice("DE")
    return model


CHANGES = {
    "pass": 5,
    "m.no_overlaps.append((0, 2))": 7,
    "m.no_overlaps.extend([(1, 2), (0, 2)])": 9,
    "m.no_overlaps += [(0, 2)]": 7,
    "m.no_overlaps.insert(0, (1, 2))": 6,
    "m.no_overlaps[0] = (0, 1, 2)": 9,
    "m.no_overlaps[:] = []": 4,
    "m.no_overlaps.remove((0, 1))": 4,
    "m.no_overlaps *= 0": 4,
    "m.no_overlaps = [(1, 2)]": 6,
    "old = m.no_overlaps; m.no_overlaps = []; old.append((0, 2))": 4,
    "old = m.no_overlaps; m.no_overlaps = []; m.no_overlaps = old": 5,
    "held = m.no_overlaps; m.add_no_overlap('AC'); held.pop(0); assert held == [(0, 2)]": 7,
    "held = m.no_overlaps; m.precedences = []; held.clear()": 4,
    "copy.copy(m.no_overlaps).clear(); m.no_overlaps.copy().clear()": 5,
    "copy.copy(m).no_overlaps = []": 5,
    "m.choices[0] = (4,)": 12,
    "m.choices.append((4,)); del m.choices[1]": 5,
    "m.choices = [(4,)]": 12,
    "m.alternatives[2] = ((0, 8), (1, 7)); m.durations[2] = 7": 7,
    "m.alternatives |= {2: ((0, 8), (1, 7))}; m.durations[2] = 7": 7,
    "m.alternatives = {2: ((0, 8), (1, 6))}; m.durations[2] = 6": 6,
    "m.machine_of[2], m.durations[2] = 1, 9; del m.alternatives[2]": 9,
    "m.alternatives.pop(2); m.machine_of[2], m.durations[2] = 1, 9": 9,
    "m.alternatives.setdefault(0, ((0, 3), (1, 8)))": 7,
    "old = m.alternatives; m.alternatives = {}; m.alternatives = old; m.pin('C', 0, 'mill')": 9,
    "m.add_precedence('C', 'A'); old = m.precedences; m.precedences = []; m.precedences = old": 7,
    "arcs = []; m.precedences = arcs; m.add_precedence('C', 'A'); arcs.clear()": 5,
    "m.pins = {0: 10}": 13,
    "m.setups = {0: {(None, 2): 2}}": 6,
    "m.add_break('saw', 0, 4); m.breaks = {1: m.breaks[0]}": 5,
    "m.no_overlaps = []; m.demands = [{0: 2, 2: 1}]": 7,
    "m.demands[0][2] = 1; m.resources = [type(m.resources[0])('crew', 0, 1)]; m.resource('crew')": 9,
    "m.consumption = [{0: 2}]": 23,
    "m.consumables = [type(m.consumables[0])('steel', 0, ((8, 1),))]": 11,
    "m.machines = list(m.machines); m.jobs = []; m.add_task('F', 2, 'saw', job='J')": 6,
}


def changed(change):
    model = shop()
    exec(change, {"m": model, "copy": copy})
    return model


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_to_a_field_counts(change):
    model = changed(change)
    assert dueline.solve(model).objective == CHANGES[change]
    for field in FIELDS:
        value = getattr(model, field)
        assert value is getattr(model, field)
        assert repr(value) == repr(dict(value) if isinstance(value, dict) else list(value))


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda model: pickle.loads(pickle.dumps(model))])
def test_a_copy_of_the_model_has_views_of_its_own(duplicate):
    model = changed("m.no_overlaps.append((0, 2)); m.alternatives")
    twin = duplicate(model)
    twin.no_overlaps.clear()
    twin.alternatives[2] = ((0, 1), (1, 1))
    assert (dueline.solve(model).objective, dueline.solve(twin).objective) == (7, 3)


def test_alternatives_only_pick_among_detailed_modes():
    model = shop()
    model.add_task("F", modes=[dueline.mode(1, "mill", cost=3), dueline.mode(8, "mill", name="slow")])
    with pytest.raises(dueline.ModelError, match="can only leave some of them out"):
        model.alternatives = {5: ((1, 2),)}
    assert list(model.alternatives) == [2, 5]
    model.alternatives[5] = ((1, 8),)
    assert dueline.solve(model).schedule["F"].mode == "slow"
