"""Containers for what a model works out from its records. A change to one would be lost, so it is refused."""

from typing import Any, NoReturn, TypeVar

from dueline.instances.errors import ModelError

Key = TypeVar("Key")
Value = TypeVar("Value")


def _refuse(self: object, *arguments: Any, **options: Any) -> NoReturn:
    raise ModelError("this field of a model is for reading; build the model with its add_ methods")


class FrozenList(list[Value]):
    append = extend = insert = remove = pop = clear = sort = reverse = _refuse
    __setitem__ = __delitem__ = __iadd__ = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)


class FrozenDict(dict[Key, Value]):
    update = setdefault = pop = popitem = clear = __setitem__ = __delitem__ = __ior__ = _refuse

    def refresh(self, key: Key, value: Value | None) -> None:
        """For the model itself, when a record has changed. None removes the key."""
        if value is None:
            super().pop(key, None)
        else:
            super().__setitem__(key, value)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)
