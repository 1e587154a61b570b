"""The same machine, or different ones: clauses on the Booleans for having each machine."""

from dueline.engine.literals import FALSE, negated
from dueline.instances.constraints.assignments import DifferentMachines, SameMachine
from dueline.search.encoding.inequalities import post_at_most
from dueline.search.encoding.posting import CONSTRAINTS, Posting
from dueline.search.encoding.variables import TaskVariables


@CONSTRAINTS.enter(SameMachine)
def post_same(posting: Posting, record: SameMachine) -> None:
    tasks = posting.tasks
    for booleans in _by_machine(tasks, record):
        common = tasks.domains.new_boolean()
        for task, has in zip(record.tasks, booleans, strict=True):
            tasks.any_of(negated(has), common)
            tasks.any_of(negated(common), negated(tasks.presence[task]), has)


@CONSTRAINTS.enter(DifferentMachines)
def post_different(posting: Posting, record: DifferentMachines) -> None:
    for booleans in _by_machine(posting.tasks, record):
        post_at_most(posting.tasks, [(has, 1) for has in booleans], 1)


def _by_machine(tasks: TaskVariables, record: SameMachine | DifferentMachines) -> list[list[int]]:
    """For each machine that counts, each task's Boolean for having it."""

    def has(task: int, host: int) -> int:
        if record.among is not None or task not in tasks.model.detailed:
            return tasks.on[task].get(host, FALSE)
        return tasks.in_modes(task, [chosen for mode, chosen in tasks.ways(task) if mode.machine == host])

    return [[has(task, host) for task in record.tasks] for host in sorted(record.machines(tasks.model))]
