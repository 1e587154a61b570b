"""A lower bound on the setup time: each machine must get to every family that it is sure to run."""

from itertools import product

from dueline.instances.model import Model
from dueline.instances.modes import tasks_by_machine
from dueline.search.run import Run

_MOST_KINDS = 40
_MOST_VISITS = 10  # the work doubles with each


def least_setup_time(run: Run) -> int:
    model = run.model
    hosted = tasks_by_machine(model)
    return sum(_least_on(run, machine, [task for task, _ in hosted[machine]]) for machine in model.setups)


def _least_on(run: Run, machine: int, tasks: list[int]) -> int:
    """Tasks that the table of setups cannot tell apart are of one kind. Any kind may serve as a detour."""
    model = run.model
    named = {side for pair in model.setups[machine] for side in pair}
    kinds: dict[object, list[int]] = {}
    for task in run.paced(tasks):
        kinds.setdefault(task if task in named else model.families.get(task), []).append(task)
    if len(kinds) > _MOST_KINDS:
        return 0
    samples = [own[0] for own in kinds.values()]
    times = [[model.setup_time(machine, before, after) for after in samples] for before in (*samples, None)]
    for via, before, after in product(range(len(samples)), range(len(times)), range(len(samples))):
        times[before][after] = min(times[before][after], times[before][via] + times[via][after])
    sure = [at for at, own in enumerate(kinds.values()) if any(_is_sure(model, t, machine) for t in own)]
    return _shortest_walk(run, times, sure[:_MOST_VISITS])


def _is_sure(model: Model, task: int, machine: int) -> bool:
    modes = model.modes_of(task)
    return task not in model.optional and all(m.duration and machine in m.sure_machines for m in modes)


def _shortest_walk(run: Run, times: list[list[int]], visits: list[int]) -> int:
    """From the last row, the idle machine, through all the visits (Held and Karp, 1962)."""
    walks = {(1 << last, last): times[-1][last] for last in visits}  # by what is visited, and where it ends
    for _ in visits[1:]:
        longer: dict[tuple[int, int], int] = {}
        for ((seen, last), length), following in run.paced(product(walks.items(), visits)):
            if not seen >> following & 1:
                key, total = (seen | 1 << following, following), length + times[last][following]
                longer[key] = min(total, longer.get(key, total))
        walks = longer
    return min(walks.values(), default=0)
