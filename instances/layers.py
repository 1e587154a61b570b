"""The tables through which a layer finds its code for each kind of constraint and each term."""

from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from typing import Generic, TypeVar

from dueline.instances.errors import UnsupportedError

Entry = TypeVar("Entry")


class KindTable(Generic[Entry]):
    """A kind's entry is made by the file in `package` that has the name of the kind's own file.

    Only the very class counts: a subclass may mean something else, so it needs an entry of its own.
    """

    def __init__(self, package: str, who: str) -> None:
        self.package = package
        self.who = who
        self.entries: dict[type, Entry] = {}
        self._sought: set[type] = set()

    def enter(self, kind: type) -> Callable[[Entry], Entry]:
        """As a decorator."""

        def register(entry: Entry) -> Entry:
            self.entries[kind] = entry
            return entry

        return register

    def get(self, kind: type) -> Entry | None:
        """For a layer that can do without."""
        if kind not in self._sought:
            module = f"{self.package}.{kind.__module__.rpartition('.')[2]}"
            if find_spec(module) is not None:
                import_module(module)
            self._sought.add(kind)
        return self.entries.get(kind)

    def __getitem__(self, kind: type) -> Entry:
        entry = self.get(kind)
        if entry is None:
            raise UnsupportedError(f"{self.who} does not know {kind.__name__}")
        return entry
