"""Users' rules, attached to the engine."""

from dueline.engine.literals import TRUE, mirror, negated
from dueline.engine.propagator import PRIORITIES
from dueline.instances.entities import Rule
from dueline.instances.errors import RuleError
from dueline.instances.schedule import THE_VARIABLES, Schedule, watched
from dueline.propagators.user.callback import CallbackPropagator
from dueline.propagators.user.propagator import Propagator, call, is_satisfied
from dueline.propagators.user.rule_store import Failure
from dueline.search.encoding.live_store import LiveStore
from dueline.search.encoding.variables import TaskVariables


def views_of(tasks: TaskVariables, task: int) -> set[int]:
    """Both views of every variable of a task."""
    own = {tasks.start[task][0], tasks.end[task][0], tasks.presence[task], *tasks.on[task].values()}
    own = own.union(boolean for _, boolean in tasks.ways(task)) - {TRUE}
    return own | {mirror(view) for view in own}


def seen_by_rules(tasks: TaskVariables) -> list[tuple[int, int]]:
    """The (view, presence) of the integers, other than starts, that a finished schedule shows.

    Each must have one value left when a rule rejects the schedule, or its other values would go with it.
    """
    ends = (task for task in range(tasks.model.size) if not tasks.has_fixed_length(task))
    return [
        *((tasks.end[task][0], tasks.presence[task]) for task in ends),
        *((view, TRUE) for view in tasks.named.values()),
    ]


class AttachedRule:
    def __init__(self, tasks: TaskVariables, rule: Rule) -> None:
        if not isinstance(rule, Propagator):
            raise RuleError(f"rule {rule.name} must derive from dueline.Propagator")
        if rule.priority not in range(PRIORITIES):
            raise RuleError(
                f"rule {rule.name}: priority must be 0 to {PRIORITIES - 1}, not {rule.priority!r}"
            )
        self.tasks = tasks
        self.rule = rule
        self.name = rule.name
        members = [tasks.model.index_of(task) for task in rule.tasks]
        self.views = sorted({view for task in members for view in views_of(tasks, task)})
        self.guards = [] if rule.handles_optional else sorted({tasks.presence[t] for t in members} - {TRUE})
        self.store = LiveStore(tasks)
        self.propagator = self.store.source = CallbackPropagator(
            tasks.store, self.name, rule.priority, self.propagate
        )
        tasks.store.add_propagator(self.propagator, self.views)

    def _begin_call(self) -> bool:
        """False while one of the rule's tasks may yet be skipped."""
        self.store.begin_call()
        self.store.context.update(dict.fromkeys(self.guards, 1))
        return all(map(self.tasks.domains.is_true, self.guards))

    def propagate(self) -> bool:
        if not self._begin_call():
            return True
        if self.rule.stateful:
            self.store.read_views(self.views)
        try:
            call(self.name, self.rule.propagate, self.store)
        except Failure:
            return False
        return True

    def confirm(self, schedule: Schedule) -> bool:
        """At a leaf. The rule runs again, since it may read tasks that do not wake it."""
        if not self._begin_call():
            return True
        if not self.propagator.propagate():
            return False
        consulted: set[int] = set()
        if is_satisfied(self.rule, watched(schedule, consulted)):
            return True
        self._begin_call()
        if THE_VARIABLES in consulted:
            self.store.read_views(side for view in self.tasks.named.values() for side in (view, mirror(view)))
        for task in consulted - {THE_VARIABLES}:  # the verdict holds for every schedule that agrees on these
            absent = task in schedule.skipped
            self.store.read_views(
                [negated(self.tasks.presence[task])] if absent else views_of(self.tasks, task)
            )
        self.propagator.tally.failures += 1
        self.tasks.domains.fail(self.propagator.statement(self.store.reads | self.store.context))
        return False
