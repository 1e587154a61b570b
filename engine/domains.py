"""Integer variables as bounds, and the trail that records and undoes their changes.

Every change makes a literal `view >= value` true (see `literals.py`), and goes on the trail as an event. An
event keeps a cause rather than a reason: a small number from which its source can tell the reason later.
"""

from typing import Final, final

from librt.vecs import append
from mypy_extensions import i64

from dueline.engine.literals import FALSE, mirror, mirror_value, negated
from dueline.engine.vectors import Stack, enlarged, filled

# An event is the offset of a record on the trail. The last three fields belong to conflict analysis.
VIEW: Final = 0
OLD_BOUND: Final = 1
PREVIOUS: Final = 2  # the event before it on the same view
CAUSE: Final = 3
LEVEL: Final = 4
STAMP: Final = 5
NEEDED: Final = 6
REDUNDANT_TO: Final = 7
EVENT_SIZE: Final = 8
NO_EVENT: Final = -1

# A cause is `hint << SOURCE_BITS | source`. The source turns the hint into a reason, if ever asked.
SOURCE_BITS: Final = 24
SOURCE_MASK: Final = (1 << SOURCE_BITS) - 1
DECISION: Final = 0
ROOT_FACT: Final = 1  # it holds before any decision, so nobody asks why
CLAUSE: Final = 2
EDGE_PUSH: Final = 3
EDGE_REFUTED: Final = 4
EDGE_CYCLE: Final = 5
LAPS: Final = 6
FIRST_PROPAGATOR: Final = 7


@final
class Domains:
    """`lower[view]` is the current bound, and `root[view]` the one that holds with no decision."""

    def __init__(self) -> None:
        self.lower = filled(0, 0)
        self.root = filled(0, 0)
        self.latest = filled(0, 0)  # by view: its last event
        self.trail = filled(64 * EVENT_SIZE, 0)
        self.size: i64 = 0
        self.level: i64 = 0
        self.marks = Stack()  # by level: the sizes of the trail and of the notes when the next began
        self.serials = Stack()  # by level: a number that no other level has had
        self.levels_opened: i64 = 0
        self.notes = Stack()  # what sources wrote down to explain their events; undone with them
        self.reason = Stack()  # (view, value) pairs, written by whoever is asked to explain
        self.failed_view: i64 = FALSE
        self.failed_cause: i64 = DECISION
        self.serials.push(0)
        self.new_variable(1, 1)

    def new_variable(self, low: i64, high: i64) -> i64:
        """The view of a new variable in low..high, which must not be empty."""
        view = len(self.lower)
        self.lower = append(append(self.lower, low), mirror_value(high))
        self.root = append(append(self.root, low), mirror_value(high))
        self.latest = append(append(self.latest, NO_EVENT), NO_EVENT)
        return view

    def new_boolean(self) -> i64:
        return self.new_variable(0, 1)

    def upper(self, view: i64) -> i64:
        return mirror_value(self.lower[mirror(view)])

    def is_true(self, boolean: i64) -> bool:
        return self.lower[boolean] > 0

    def is_false(self, boolean: i64) -> bool:
        return self.lower[negated(boolean)] > 0

    def is_refuted(self, view: i64, value: i64) -> bool:
        """Whether `view >= value` is false."""
        return value > mirror_value(self.lower[mirror(view)])

    def is_open(self, view: i64, value: i64) -> bool:
        """Whether `view >= value` is neither true nor false yet."""
        return self.lower[view] < value and not self.is_refuted(view, value)

    def raise_to(self, view: i64, value: i64, cause: i64) -> bool:
        """Make `view >= value` true. If it is false, record the failure and return False."""
        old = self.lower[view]
        if value <= old:
            return True
        if value > mirror_value(self.lower[mirror(view)]):
            self.failed_view = view
            self.failed_cause = cause
            return False
        event = self.size
        if event == len(self.trail):
            self.trail = enlarged(self.trail, 0)
        previous, level = self.latest[view], self.level
        self.trail[event + VIEW] = view
        self.trail[event + OLD_BOUND] = old
        self.trail[event + PREVIOUS] = previous
        self.trail[event + CAUSE] = cause
        self.trail[event + LEVEL] = level
        self.size = event + EVENT_SIZE
        self.latest[view] = event
        self.lower[view] = value
        return True

    def lower_to(self, view: i64, value: i64, cause: i64) -> bool:
        """Make `view <= value` true."""
        return self.raise_to(mirror(view), mirror_value(value), cause)

    def refute(self, view: i64, value: i64, cause: i64) -> bool:
        """Make `view >= value` false."""
        return self.lower_to(view, value - 1, cause)

    def set_false(self, boolean: i64, cause: i64) -> bool:
        return self.raise_to(negated(boolean), 1, cause)

    def fail(self, cause: i64) -> bool:
        return self.raise_to(FALSE, 1, cause)

    # Levels

    def open_level(self) -> None:
        self.marks.push_pair(self.size, self.notes.size)
        self.levels_opened += 1
        self.serials.push(self.levels_opened)
        self.level += 1

    def end_of_level(self, level: i64) -> i64:
        """The first event that is deeper than this level."""
        return self.marks.items[2 * level] if level < self.level else self.size

    def undo_to(self, level: i64) -> None:
        trail, lower, latest = self.trail, self.lower, self.latest
        kept = self.end_of_level(level)
        for event in range(self.size - EVENT_SIZE, kept - 1, -EVENT_SIZE):
            view = trail[event + VIEW]
            lower[view] = trail[event + OLD_BOUND]
            latest[view] = trail[event + PREVIOUS]
        self.size = kept
        self.notes.size = self.marks.items[2 * level + 1]
        self.marks.size = 2 * level
        self.serials.size = level + 1
        self.level = level

    def settle_root(self) -> None:
        """Forget the events of level 0: they are never undone and need no reason."""
        for event in range(0, self.size, EVENT_SIZE):
            view = self.trail[event + VIEW]
            self.root[view] = self.lower[view]
            self.latest[view] = NO_EVENT
        self.size = 0
        self.notes.size = 0

    # The past

    def bound_before(self, view: i64, event: i64) -> i64:
        """The lower bound that the view had just before this event."""
        bound, later = self.lower[view], self.latest[view]
        while later >= event:
            bound = self.trail[later + OLD_BOUND]
            later = self.trail[later + PREVIOUS]
        return bound

    def upper_before(self, view: i64, event: i64) -> i64:
        return mirror_value(self.bound_before(mirror(view), event))

    def event_of(self, view: i64, value: i64) -> i64:
        """The event that made `view >= value` true. The literal must be true, and not so at the root."""
        event = self.latest[view]
        while self.trail[event + OLD_BOUND] >= value:
            event = self.trail[event + PREVIOUS]
        return event

    # Reasons

    def because(self, view: i64, value: i64) -> None:
        """Add a true literal to the reason being asked for."""
        if value > self.root[view]:
            self.reason.push_pair(view, value)

    def because_at_most(self, view: i64, value: i64) -> None:
        self.because(mirror(view), mirror_value(value))

    def begin_statement(self) -> i64:
        """Start writing down a reason now, for a source that cannot rebuild it later. Returns its hint."""
        self.notes.push(0)
        return self.notes.size - 1

    def state(self, hint: i64, view: i64, value: i64) -> None:
        """Add a true literal to the statement begun last."""
        if value > self.root[view]:
            self.notes.push_pair(view, value)
            self.notes.items[hint] += 2

    def recall_statement(self, hint: i64) -> None:
        notes = self.notes.items
        for at in range(hint + 1, hint + 1 + notes[hint], 2):
            self.because(notes[at], notes[at + 1])
