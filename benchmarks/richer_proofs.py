"""Proofs on projects with modes, with maximum lags, and with skills: two workers against CP-SAT."""

import dueline
from benchmarks.families import family
from benchmarks.harness import CP_SAT_2, CP_SAT_8, DUELINE_2, LEGEND, Race, proof_table
from dueline.instances.derive import copy_of

FAMILIES = ("mmrcpsp", "rcpsp_max", "mspsp")
SIDES = (DUELINE_2, CP_SAT_2, CP_SAT_8)


def report(quick: bool) -> str:
    race = Race("richer_proofs", quick, 0.5 if quick else 10)
    # The search was tuned on the rows in between.
    groups = {name: list(family(name))[1 : 2 if quick else None : 2] for name in FAMILIES}
    instances = [instance for group in groups.values() for instance in group]
    for instance in instances:
        model = instance.model()
        for side in SIDES:
            race.measure(instance, model if side is DUELINE_2 else with_skills_as_resources(model), side)
    method = (
        f"Every second instance of each family, shuffled, {race.limit} s each; a time-out counts as the "
        f"limit. A proof may be that there is no schedule. Ratios are to {CP_SAT_2.label}."
    )
    summary = proof_table(race, groups | {"all": instances}, SIDES, CP_SAT_2)
    return "\n\n".join([method, summary, LEGEND, race.table(instances, SIDES)])


def with_skills_as_resources(model: dueline.Model) -> dueline.Model:
    """Each skill, and the whole staff, as a shared resource too. CP-SAT is far weaker without them."""
    helped = copy_of(model)
    needs = {task: model.modes_of(task)[0].needs for task in model.detailed}
    skills = {frozenset(need.machines) for own in needs.values() for need in own}
    for number, pool in enumerate(
        sorted({*skills, frozenset().union(*skills)}, key=sorted) if skills else ()
    ):
        resource = helped.add_resource(f"skill {number}", len(pool))
        for task, own in needs.items():
            if taken := sum(need.count for need in own if pool.issuperset(need.machines)):
                helped.demands[resource.index][task] = taken
    return helped
