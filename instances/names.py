"""Lists of things that are found by name."""

from collections.abc import Iterable
from typing import Protocol, Self, TypeVar

from dueline.instances.errors import ModelError
from dueline.instances.values import name_of


class HasName(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def index(self) -> int: ...


Thing = TypeVar("Thing", bound=HasName)


class Named(list[Thing]):
    """Machines, jobs or the like, each at its `index`. `kind` is what to call one in a message."""

    def __init__(self, kind: str, things: Iterable[Thing] = ()) -> None:
        super().__init__(things)
        self.kind = kind
        self._places: dict[str, int] = {}

    def copy(self) -> Self:
        return type(self)(self.kind, self)

    def place_of(self, name: str) -> int | None:
        # Filled on demand, so that readers may append a million at once.
        if len(self._places) < len(self):
            self._places.update((thing.name, thing.index) for thing in self[len(self._places) :])
        return self._places.get(name)

    def new_name(self, name: str) -> str:
        name = name_of(name, f"a {self.kind}")
        if self.place_of(name) is not None:
            raise ModelError(f"there is already a {self.kind} named {name!r}")
        return name

    def find(self, wanted: Thing | str) -> Thing:
        if type(wanted) is str and (known := self.place_of(wanted)) is not None:
            return self[known]
        name = name_of(getattr(wanted, "name", wanted), f"a {self.kind}")
        place = self.place_of(name)
        if place is None or (hasattr(wanted, "name") and self[place] != wanted):
            raise ModelError(f"unknown {self.kind} {name!r}; add it to this model first")
        return self[place]


def as_named(kind: str, things: Iterable[Thing]) -> Named[Thing]:
    return things if isinstance(things, Named) else Named(kind, things)
