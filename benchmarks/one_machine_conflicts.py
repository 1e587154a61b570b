"""Explaining why 10,000 jobs on one machine have no schedule."""

import dueline
from benchmarks.harness import table
from dueline.instances.generators import lateness_l, lateness_s, partition


def just_too_tight(model: dueline.Model) -> dueline.Model:
    """The jobs with hard deadlines that the best schedule misses by one unit."""
    optimum = dueline.solve(model).objectives[0]
    deadlines = [None if due is None else due + optimum - 1 for due in model.dues]
    return dueline.single_machine(release=model.releases, duration=model.durations, deadline=deadlines)


def one_cycle(size: int) -> dueline.Model:
    model = dueline.single_machine(duration=[1] * size)
    model.add_chain(model.names)
    model.add_precedence(model.names[-1], model.names[0])
    return model


def report(quick: bool) -> str:
    size = 1000 if quick else 10_000
    models = {
        "`s`, lightly loaded": just_too_tight(lateness_s(size, k_r=60, k_d=1)),
        "`l`, overloaded": just_too_tight(lateness_l(size, k_r=20, k_d=20)),
        "Partition": just_too_tight(partition(size, solvable=False)),
        "one cycle of precedences": one_cycle(size),
    }
    rows = []
    for name, model in models.items():
        result = dueline.solve(model, 10)
        conflict = result.conflict
        found = (
            ["none", "no"]
            if conflict is None
            else [f"{len(conflict.tasks):,}", "yes" if conflict.minimal else "no"]
        )
        rows.append([name, *found, f"{result.seconds:.3f} s"])
    return (
        f"{size:,} jobs, with deadlines one unit too tight. The time covers the proof and the minimising.\n\n"
        + table(["instance", "tasks in the conflict", "minimal", "time"], rows)
    )
