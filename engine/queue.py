"""The propagators waiting to run: first in, first out within each priority."""

from typing import Final, final

from mypy_extensions import i64

from dueline.engine.propagator import PRIORITIES
from dueline.engine.vectors import Stack, filled

_NONE: Final = -1
_IDLE: Final = -2


@final
class Queue:
    """Propagators are numbered in the order they are added."""

    def __init__(self) -> None:
        self.priorities = Stack()
        self.subscriptions = Stack()  # (view, propagator) pairs
        self.first_subscriber = filled(0, 0)
        self.subscribers = filled(0, 0)  # propagators, grouped by view
        self.head = filled(PRIORITIES, _NONE)
        self.tail = filled(PRIORITIES, _NONE)
        self.behind = Stack()  # by propagator: the next in its line, or _IDLE if it is not waiting

    def add(self, priority: i64, views: list[int]) -> None:
        number = self.priorities.size
        self.priorities.push(priority)
        self.behind.push(_IDLE)
        for view in views:
            self.subscriptions.push_pair(view, number)
        self.enqueue(number)

    def index(self, views: i64) -> None:
        pairs, first = self.subscriptions.items, filled(views + 1, 0)
        for at in range(0, self.subscriptions.size, 2):
            first[pairs[at]] += 1
        for view in range(views):
            first[view + 1] += first[view]
        self.subscribers = filled(first[views], 0)
        for at in range(0, self.subscriptions.size, 2):
            first[pairs[at]] -= 1
            self.subscribers[first[pairs[at]]] = pairs[at + 1]
        self.first_subscriber = first

    def wake(self, view: i64) -> None:
        for at in range(self.first_subscriber[view], self.first_subscriber[view + 1]):
            self.enqueue(self.subscribers[at])

    def enqueue(self, number: i64) -> None:
        if self.behind.items[number] != _IDLE:
            return
        priority = self.priorities.items[number]
        self.behind.items[number] = _NONE
        if self.head[priority] == _NONE:
            self.head[priority] = number
        else:
            last = self.tail[priority]
            self.behind.items[last] = number
        self.tail[priority] = number

    def take(self) -> i64:
        """The next propagator to run; negative if none waits."""
        for priority in range(i64(PRIORITIES)):
            number = self.head[priority]
            if number != _NONE:
                self.head[priority] = self.behind.items[number]
                self.behind.items[number] = _IDLE
                return number
        return _NONE

    def clear(self) -> None:
        while self.take() != _NONE:
            pass
