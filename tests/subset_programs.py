"""Exact answers for a few jobs on one machine, by dynamic programs over subsets."""

import dueline


def one_machine(objective, durations, dues, **columns):
    model = dueline.single_machine(duration=durations, due=dues, **columns)
    model.minimize(objective)
    return model


def least_cost(durations, cost, start=0, arcs=()):
    """The least sum of cost(job, end) over the orders that keep the arcs and never idle."""
    size = len(durations)
    later = [sum(1 << b for a, b in arcs if a == job) for job in range(size)]
    best, ends = [0] * (1 << size), [start] * (1 << size)
    for subset in range(1, 1 << size):
        jobs = [job for job in range(size) if subset >> job & 1]
        end = ends[subset] = ends[subset & (subset - 1)] + durations[jobs[0]]
        best[subset] = min(
            best[subset ^ 1 << job] + cost(job, end) for job in jobs if not later[job] & subset
        )
    return best[-1]


def least_tardiness(durations, dues, start=0, arcs=()):
    return least_cost(durations, lambda job, end: max(0, end - dues[job]), start, arcs)


def order_cost(durations, cost, order):
    assert sorted(order) == list(range(len(durations)))
    time = total = 0
    for job in order:
        time += durations[job]
        total += cost(job, time)
    return total


def on_time_sets(releases, durations, dues):
    """Every set of jobs that can be on time together."""
    ends = {frozenset(): min(releases)}
    level = dict(ends)
    while level:
        grown = {}
        for subset, time in level.items():
            for job in set(range(len(dues))) - subset:
                end = max(time, releases[job]) + durations[job]
                if end <= dues[job]:
                    grown[subset | {job}] = min(end, grown.get(subset | {job}, end))
        ends |= grown
        level = grown
    return set(ends)


def least_late_weight(model):
    dues = [float("inf") if due is None else due for due in model.dues]
    sets = on_time_sets(model.releases, model.durations, dues)
    return sum(model.weights) - max(sum(model.weights[job] for job in subset) for subset in sets)
