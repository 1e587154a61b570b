"""The base class for users' rules."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import Any

from dueline.engine.limits import LimitReached
from dueline.instances.entities import Task
from dueline.instances.errors import DroppedTaskError, ModelError, NoFixpointError, RuleError
from dueline.instances.schedule import Schedule
from dueline.propagators.user.box_store import BoxStore
from dueline.propagators.user.rule_store import Failure, Store


class Propagator(ABC):
    """A rule of your own. Pass it the tasks whose changes should wake it, and write `propagate`.

    The rule means this: a schedule is allowed if `propagate`, with every task fixed there, changes nothing
    and does not fail, and `satisfied` returns True. To state the same rule to CP-SAT, add a method
    `to_cp_sat(self, cp)`.
    """

    priority: int = 1
    """0 to 3. Waiting rules with a lower number run first, so give a slow rule a high one."""

    stateful: bool = False
    """Set it if deductions rest on anything kept from earlier calls other than through `store.remember`."""

    handles_optional: bool = False
    """Unless set, the rule is called only when all its tasks are sure to run, and is void otherwise."""

    def __init__(self, tasks: Iterable[Task]) -> None:
        self.tasks = tuple(tasks)
        for task in self.tasks:
            if not isinstance(task, Task):
                raise ModelError(f"rule {self.name} takes a list of tasks, and {task!r} is not one")

    @property
    def name(self) -> str:
        """The name in messages and statistics: that of the class, unless one is assigned."""
        return str(vars(self).get("name", type(self).__name__))

    @name.setter
    def name(self, name: str) -> None:
        vars(self)["name"] = name

    @abstractmethod
    def propagate(self, store: Store) -> None:
        """Tighten bounds, or fail. It must remove no allowed schedule, and need not reach a fixpoint."""

    def satisfied(self, schedule: Schedule) -> bool:
        """Whether a finished schedule obeys the rule. Written plainly, it is a check on `propagate`."""
        return True

    def accepts(self, schedule: Schedule) -> bool:
        """The checker's verdict on a finished schedule, from both methods."""
        if not (self.handles_optional or all(task in schedule for task in self.tasks)):
            return True
        try:
            call(self.name, self.propagate, BoxStore.fixed_at(schedule))
        except Failure:
            return False
        return is_satisfied(self, schedule)


def call(name: str, method: Callable[[Any], Any], argument: Any) -> Any:
    """Call a user's code, so that whatever goes wrong there names it.

    An explanation solves parts of a model. A rule that needs a task outside the part has no objection.
    """
    try:
        return method(argument)
    except (LimitReached, MemoryError):
        raise
    except Exception as error:
        if isinstance(error, DroppedTaskError) or isinstance(error.__cause__, DroppedTaskError):
            return True
        if isinstance(error, NoFixpointError):
            raise NoFixpointError(f"rule {name}: {error}") from error
        if isinstance(error, ModelError):
            raise RuleError(f"rule {name}: {error}") from error
        raise RuleError(f"rule {name} raised {type(error).__name__}: {error}") from error


def is_satisfied(rule: Propagator, schedule: Any) -> bool:
    verdict: object = call(rule.name, rule.satisfied, schedule)
    if verdict is None:
        raise RuleError(f"rule {rule.name}: `satisfied` must return True or False, not None")
    return bool(verdict)
