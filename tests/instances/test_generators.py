import math

import pytest

from dueline import ModelError, check, solve
from dueline.instances import generators
from dueline.instances.generators import FAMILIES

OWN = [name for name, family in FAMILIES.items() if "papers" not in family.__module__]
RANDOM = [name for name in OWN if "tardiness_hard" not in FAMILIES[name].__module__]


def columns(model):
    return model.durations, model.releases, model.dues, model.weights, model.machine_of, model.alternatives


def slacks(model):
    return [d - r - p for r, p, d in zip(model.releases, model.durations, model.dues, strict=True)]


def subset_sums(numbers):
    sums = {0}
    for number in numbers:
        sums |= {total + number for total in sums}
    return sums


@pytest.mark.parametrize("name", RANDOM)
def test_the_seed_decides_the_instance(name):
    family = FAMILIES[name]
    assert columns(family(8, seed=3)) == columns(family(8, seed=3)) != columns(family(8, seed=4))


@pytest.mark.parametrize("name", RANDOM)
@pytest.mark.parametrize(("size", "seed"), [(0, 0), (2.5, 0), (5, -1), (5, "x")])
def test_bad_arguments_are_refused(name, size, seed):
    with pytest.raises(ModelError, match=r"size|seed"):
        FAMILIES[name](size, seed=seed)


def test_the_lateness_families_fill_their_ranges():
    model = generators.lateness_l(3000, k_r=2, k_d=5)
    assert (min(model.durations), max(model.durations)) == (10, 100)
    assert 1 <= min(model.releases) < 30 and 5970 < max(model.releases) <= 6000
    assert 1 <= min(model.dues) < 60 and 14900 < max(model.dues) <= 15000
    gaps = slacks(generators.lateness_s(3000, k_d=3))
    assert 0 <= min(gaps) < 40 and 8950 < max(gaps) <= 9000


def test_the_sphere_family_is_normalised():
    model = generators.sphere(50, radius=10**6)
    assert min(model.releases) == max(model.dues) == 0 and min(model.durations) >= 1
    assert math.hypot(*model.releases, *model.durations, *model.dues) == pytest.approx(10**6, abs=10)


@pytest.mark.parametrize("solvable", [True, False])
def test_a_partition_exists_exactly_when_asked_for(solvable):
    for seed in range(200):
        size, longest = 3 + seed % 9, 4 + seed % 20
        model = generators.partition(size, seed=seed, solvable=solvable, max_duration=longest)
        *parts, _ = model.durations
        assert model.size == size and 1 <= min(parts) <= max(parts) <= longest
        assert sum(parts) == 2 * model.releases[-1]
        assert (model.releases[-1] in subset_sums(parts)) == solvable


def test_potts_van_wassenhove_centres_the_due_dates():
    model = generators.potts_van_wassenhove(1000, tardiness_factor=0.6, due_range=0.2)
    total = sum(model.durations)
    assert min(model.dues) / total == pytest.approx(0.3, abs=0.005)
    assert max(model.dues) / total == pytest.approx(0.5, abs=0.005)
    assert model.objectives == ("tardiness",)


def test_the_late_jobs_families_follow_their_definitions():
    model = generators.late_jobs_d(500, delta=10)
    assert max(abs(w - p) for w, p in zip(model.weights, model.durations, strict=True)) == 10
    assert min(slacks(model)) >= 0 and model.objectives == ("late-tasks",)
    for load in (1.0, 1.6, 2.2):
        model = generators.late_jobs_b(100, load=load)
        assert min(model.releases) == 0
        assert sum(model.durations) / max(model.dues) == pytest.approx(load, rel=0.01)


def test_shops_visit_each_machine_once():
    for family in (generators.job_shop, generators.flow_shop, generators.open_shop):
        model = family(4, 3)
        assert all(sorted(model.machine_of[at : at + 3]) == [0, 1, 2] for at in range(0, 12, 3))
        links = (0, 4) if family is generators.open_shop else (8, 0)
        assert (len(model.precedences), len(model.no_overlaps)) == links
    assert max(map(len, generators.flexible_shop(6, 5, choices=2).alternatives.values())) == 2


def test_a_project_has_a_schedule():
    model = generators.project(60, capacity=7)
    assert model.precedences and all(arc.before < arc.after for arc in model.precedences)
    assert max(amount for demands in model.demands for amount in demands.values()) == 7


def test_a_plants_switches_change_nothing_else():
    bare = generators.plant(30, setups=False, shifts=False)
    full = generators.plant(30, crews=True, operators=True)
    assert (bare.size, len(bare.machines), bare.objectives) == (150, 12, ("tardiness",))
    assert (bare.durations, list(bare.jobs), bare.families) == (
        full.durations,
        list(full.jobs),
        full.families,
    )
    assert not (bare.setups or bare.breaks or bare.pausing or bare.resources or bare.detailed)
    times = [time for table in full.setups.values() for time in table.values()]
    assert len(times) == 12 * 6 * 5 and 10 <= min(times) < max(times) <= 60
    assert len(full.pausing) == 150 and not generators.plant(30, pauses=False).pausing


def test_a_plants_crew_is_too_small_for_the_schedule_without_it():
    schedule = solve(generators.plant(40), algorithm="dispatch").schedule
    assert any("crew" in line for line in check(generators.plant(40, crews=True), schedule))


def test_each_shift_of_a_plant_has_fewer_operators_than_machines_and_two_for_each_centre():
    model = generators.plant(10, operators=True)
    early = {person for person in range(12, 28) if model.breaks[person][0].start == 480}
    assert len(early) == 8 and len(model.machines) == 28
    for task in range(model.size):
        skilled = set(model.modes_of(task)[0].candidates)
        assert 2 <= len(skilled & early) <= 3 and 2 <= len(skilled - early) <= 3


def test_taillards_job_shops_come_back_from_his_seeds(data):
    rebuilt = 0
    for file in sorted((data / "jobshop/taillard").iterdir()):
        numbers = [int(word) for word in file.read_text().split() if word.isdigit()]
        while numbers:
            jobs, machines, seed, machine_seed = numbers[:4]
            model = generators.taillard_job_shop(jobs, machines, seed=seed, machine_seed=machine_seed)
            expected = model.durations + [machine + 1 for machine in model.machine_of]
            assert numbers[6 : 6 + len(expected)] == expected
            del numbers[: 6 + len(expected)]
            rebuilt += 1
    assert rebuilt == 30


def test_taillards_first_open_shop_and_flow_shop_have_their_published_times():
    model = generators.taillard_open_shop(4, seed=1166510396, machine_seed=164000672)
    assert (model.durations[:4], model.machine_of[:4]) == ([54, 34, 61, 2], [2, 0, 3, 1])
    model = generators.taillard_flow_shop(20, 5, seed=873654221)
    assert model.durations[0:25:5] == [54, 83, 15, 71, 77] and model.durations[:5] == [54, 79, 16, 66, 58]
