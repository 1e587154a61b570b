"""The modes and the constraints of a model as plain values, by index."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, cast

import attrs

from dueline.instances.amounts import Amounts
from dueline.instances.constraint import Constraints, Problem, TabularConstraint
from dueline.instances.constraints.breaks import Breaks
from dueline.instances.constraints.choice import Choice
from dueline.instances.constraints.consumables import Consumables
from dueline.instances.constraints.no_overlap import NoOverlap
from dueline.instances.constraints.pins import Pins
from dueline.instances.constraints.precedence import Precedence
from dueline.instances.constraints.resources import Resources
from dueline.instances.constraints.setups import SetupKey, Setups
from dueline.instances.downtime import Break
from dueline.instances.entities import Consumable, Resource
from dueline.instances.names import Named, as_named
from dueline.instances.views import AlternativesView, GroupsView, Pairs, modes_for


class ViewMethods:
    """Each can be changed in place or assigned, like the field that it was in release 1.0.

    An assignment leaves the old container as it was, so that it can be put back later.
    """

    if TYPE_CHECKING:
        constraints: Constraints
        _alternatives: dict[int, Pairs] | None
    else:
        __slots__ = ()

    def modes(self: Problem, task: int) -> Pairs:
        """The (machine index, duration) pairs open to the task at this index."""
        return tuple((mode.machine, mode.duration) for mode in self.modes_of(task))

    @property
    def alternatives(self) -> dict[int, Pairs]:
        """The `modes` of the tasks that have several."""
        if not isinstance(self._alternatives, AlternativesView):
            self._alternatives = AlternativesView(cast(Problem, self))
        return self._alternatives

    @alternatives.setter
    def alternatives(self, value: Mapping[int, Pairs]) -> None:
        model, old = cast(Problem, self), cast(AlternativesView, self.alternatives)
        if value is not old:
            wanted = {**dict.fromkeys(old, ()), **value}
            modes = {task: modes_for(model, task, pairs) for task, pairs in wanted.items()}
            old.model = self._alternatives = None
            for task, own in modes.items():
                model.set_modes(task, own)

    @property
    def precedences(self) -> list[Precedence]:
        return self.constraints.of(Precedence)

    @precedences.setter
    def precedences(self, value: Iterable[Precedence]) -> None:
        records = value if isinstance(value, list) else list(value)
        self.constraints = self.constraints.with_records(Precedence, records)

    @property
    def no_overlaps(self) -> list[tuple[int, ...]]:
        return self._groups(NoOverlap)

    @no_overlaps.setter
    def no_overlaps(self, value: Iterable[tuple[int, ...]]) -> None:
        self._replace_groups(NoOverlap, value)

    @property
    def choices(self) -> list[tuple[int, ...]]:
        """Those without a condition."""
        return self._groups(Choice)

    @choices.setter
    def choices(self, value: Iterable[tuple[int, ...]]) -> None:
        self._replace_groups(Choice, value)

    @property
    def pins(self) -> dict[int, int]:
        """By task, its start."""
        return self.constraints.table(Pins).starts

    @pins.setter
    def pins(self, value: dict[int, int]) -> None:
        self._replace_table(Pins, starts=value)

    @property
    def setups(self) -> dict[int, dict[SetupKey, int]]:
        """By machine."""
        return self.constraints.table(Setups).times

    @setups.setter
    def setups(self, value: dict[int, dict[SetupKey, int]]) -> None:
        self._replace_table(Setups, times=value)

    @property
    def breaks(self) -> dict[int, list[Break]]:
        """By machine."""
        return self.constraints.table(Breaks).calendars

    @breaks.setter
    def breaks(self, value: dict[int, list[Break]]) -> None:
        self._replace_table(Breaks, calendars=value)

    @property
    def resources(self) -> Named[Resource]:
        return self.constraints.table(Resources).resources

    @resources.setter
    def resources(self, value: Iterable[Resource]) -> None:
        self._replace_table(Resources, resources=as_named("resource", value))

    @property
    def demands(self) -> Amounts:
        """By resource, then by task."""
        return self.constraints.table(Resources).demands

    @demands.setter
    def demands(self, value: Amounts) -> None:
        self._replace_table(Resources, demands=value)

    @property
    def consumables(self) -> Named[Consumable]:
        return self.constraints.table(Consumables).stocks

    @consumables.setter
    def consumables(self, value: Iterable[Consumable]) -> None:
        self._replace_table(Consumables, stocks=as_named("consumable", value))

    @property
    def consumption(self) -> Amounts:
        """By consumable, then by task."""
        return self.constraints.table(Consumables).uses

    @consumption.setter
    def consumption(self, value: Amounts) -> None:
        self._replace_table(Consumables, uses=value)

    def _groups(self, kind: type[NoOverlap | Choice]) -> GroupsView:
        views = self.constraints.views
        if kind not in views:
            views[kind] = GroupsView(kind, self.constraints.of(kind))
        view: GroupsView = views[kind]
        view.catch_up()
        return view

    def _replace_groups(self, kind: type[NoOverlap | Choice], groups: Iterable[tuple[int, ...]]) -> None:
        if groups is not self._groups(kind):
            view = GroupsView(kind, self.constraints.of(kind).copy())
            view[:] = groups
            self.constraints = self.constraints.with_records(kind, view.records)
            self.constraints.views[kind] = view

    def _replace_table(self, kind: type[TabularConstraint], **fields: Any) -> None:
        table: Any = self.constraints.table(kind)
        self.constraints = self.constraints.with_records(kind, [attrs.evolve(table, **fields)])
