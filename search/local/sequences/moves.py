"""Draws the moves that a model allows, each kind as often as it is paying."""

from typing import Final, final

from librt.random import Random
from librt.vecs import vec
from mypy_extensions import i64

from dueline.search.local.lists.plant import SKIP
from dueline.search.local.sequences.blocks import BlockMoves
from dueline.search.local.sequences.editor import Editor
from dueline.search.local.sequences.layout import Layout
from dueline.search.local.sequences.learning import Sieve, Wheel
from dueline.search.local.sequences.reinsertion import Reinsertion
from dueline.search.local.sequences.runs import RunMoves
from dueline.search.local.sequences.timer import Timer

# A kind of move is a sum of these. Without any, one task or block goes to another place on its machines.
_TRADE: Final = 1  # with what is there
_ELSEWHERE: Final = 2  # to another machine
_SHORT_RUN: Final = 4
_LONG_RUN: Final = 8
_FAMILY: Final = 16
# Each of these is another way to move.
_IN_LIST: Final = 32
_MODE: Final = 64
_TOGGLE: Final = 128
_STAFF: Final = 256
_WAIT: Final = 512
_JOBS: Final = 1024
_REINSERT: Final = 2048
_SEEK: Final = 4096

_MOST_REINSERTED: Final = 6  # in one run
_MOST_DRAWS: Final = 12  # in search of a task that has a price
_WINDOW: Final = 256  # tasks are drawn from so many neighbours in the list, which keeps them in the cache


@final
class Moves:
    def __init__(self, timer: Timer, length: i64, random: Random) -> None:
        """`length` is that of a typical task."""
        layout = timer.layout
        self.timer = timer
        self.layout = layout
        self.sequences = timer.sequences
        self.size = timer.size
        self.random = random
        self.length = length
        self.editor = Editor(timer, random)
        self.sieve = Sieve(10.0 * float(length), random)
        self.runs = RunMoves(self.editor, self.sieve, random)
        self.reinsertion = Reinsertion(self.editor, random)
        self.blocks = BlockMoves(self.editor, self.sieve, random)
        self.by_blocks = layout.blocks.size > 0
        self.has_budgets = layout.plant.by_mode and len(layout.plant.uses.item) > 0
        self.order = vec[i64]([])
        self.window: i64 = 0
        queue = layout.blocks.size if self.by_blocks else _longest_queue(layout)
        # Apart from its kind, a move has a reach in places, a haste for the editor, and a focus.
        self.kinds = Wheel(_kinds_for(timer))
        self.reaches = Wheel([1 << power for power in range(max(int(queue).bit_length(), 1))])
        self.hastes = Wheel([0, 1, 4, 16] if len(layout.successors.item) and not self.by_blocks else [0])
        self.price = vec[float]([])  # by task, if it is known which ones matter
        self.focuses = Wheel([1, _MOST_DRAWS])
        self.wheels = [self.kinds, self.reaches, self.hastes, self.focuses]
        self.draws: i64 = 1
        self.kind: i64 = 0
        self.reach: i64 = 1

    def read_list(self) -> None:
        """After the list has been changed by anything but a move."""
        self.order = self.sequences.listed()
        if self.by_blocks:
            self.blocks.read_order()

    def choose_kind(self) -> None:
        """For the next few moves."""
        self.kind = self.kinds.draw(self.random)
        self.reach = self.reaches.draw(self.random)
        self.draws = self.focuses.draw(self.random) if len(self.price) else i64(1)
        haste = self.hastes.draw(self.random)
        self.editor.is_eager = haste > 0
        self.editor.haste = float(haste) / 16 if haste else 0.25
        self.window = (self.window + 8) % self.size

    def credit(self, moved: float, work: i64) -> None:
        for wheel in self.wheels:
            wheel.credit(moved, work)

    def review(self) -> None:
        for wheel in self.wheels:
            wheel.review()

    def accepted(self) -> None:
        self.sieve.learn()
        if self.by_blocks:
            self.blocks.read_order()

    def make(self) -> bool:
        """Change the sequences. After False they may still need to be undone."""
        kind = self.kind
        self.sieve.added = 0
        self.sequences.work += 40
        drawn = self.random.randrange(2 * self.reach)
        distance = self.reach + (drawn >> 1) if drawn & 1 else -self.reach - (drawn >> 1)
        most: i64 = 3 if kind & _SHORT_RUN else 16 if kind & _LONG_RUN else 0 if kind & _FAMILY else 1
        if kind < _IN_LIST and self.by_blocks:
            return self.blocks.exchange(most, kind & _TRADE > 0, distance)
        task = self._task_that_matters()
        if kind < _IN_LIST:
            return self.runs.exchange(task, most, kind & _TRADE > 0, kind & _ELSEWHERE > 0, distance)
        if kind & _REINSERT:
            return self.reinsertion.reinsert(task, min(most + 1, i64(_MOST_REINSERTED)), 2 * self.reach)
        if kind & _SEEK:
            return self.runs.seek(task, most, distance)
        if kind == _JOBS:
            return self.runs.trade_jobs(task, distance)
        return self._change_task(task, distance)

    def _change_task(self, task: i64, distance: i64) -> bool:
        kind = self.kind
        if kind == _TOGGLE:
            return self._toggle(task)
        if self.sequences.mode[task] == SKIP:
            return False
        if kind == _IN_LIST:
            return self.runs.shift_in_list(task, distance)
        if kind == _STAFF:
            return self._restaff(task)
        if kind == _WAIT:
            return self._wait(task, distance)
        return self._change_modes(task, distance if kind & _IN_LIST else i64(0))

    def _task_that_matters(self) -> i64:
        task = self._any_task()
        for _draw in range(1, self.draws):
            if self.price[task] > 0.0:
                break
            task = self._any_task()
            self.sequences.work += 8
        return task

    def _any_task(self) -> i64:
        if self.size <= _WINDOW:
            return self.random.randrange(self.size)
        at = self.window + self.random.randrange(_WINDOW)
        return self.order[at if at < self.size else at - self.size]

    def _change_modes(self, task: i64, distance: i64) -> bool:
        if not self._redraw_mode(task):
            return False
        while self.has_budgets and self.random.randrange(3):  # what one task spends, another must save
            self._redraw_mode(self.random.randrange(self.size))
        if distance and self.runs.shift_in_list(task, distance):
            return True
        if distance:
            return self.editor.finish(0)
        self.editor.staff(0)
        return True

    def _redraw_mode(self, task: i64) -> bool:
        modes, present = self.layout.modes, self.sequences.mode[task]
        if modes.count(task) < 2 or present == SKIP:
            return False
        mode = modes.first[task] + self.random.randrange(modes.count(task) - 1)
        self.editor.change_mode(task, mode + 1 if mode >= present else mode)
        return True

    def _toggle(self, task: i64) -> bool:
        """Skip a task that runs, or run a skipped one in place of its rivals; now and then, one of each."""
        plant = self.layout.plant
        if plant.optional[task] == 0 or (self.sequences.mode[task] != SKIP and not plant.may_drop(task)):
            return False
        self._flip(task)
        other = self._any_task()
        if other != task and plant.may_drop(other) and self.random.randrange(2):
            self._flip(other)
        self.editor.staff(0)
        return True

    def _flip(self, task: i64) -> None:
        plant = self.layout.plant
        if self.sequences.mode[task] != SKIP:
            self.editor.change_mode(task, SKIP)
            return
        for member in range(plant.choices.first[task], plant.choices.first[task + 1]):
            for rival in plant.rivals[plant.choices.item[member]]:
                if plant.optional[rival] and self.sequences.mode[rival] != SKIP:
                    self.editor.change_mode(rival, SKIP)
        self.editor.change_mode(
            task, plant.modes.first[task] + self.random.randrange(plant.modes.count(task))
        )

    def _restaff(self, task: i64) -> bool:
        """The task and a few that follow it give up their further lanes, and choose again."""
        sequences, further = self.sequences, self.layout.further
        for _step in range(min(self.reach, i64(32)) + 1):
            if task != self.size:
                if further[task + 1] > further[task]:
                    self.editor.change_mode(task, sequences.mode[task])
                task = sequences.later[task]
        is_changed = self.editor.moved.size > 0
        self.editor.staff(self.length // 2 + 1)
        return is_changed

    def _wait(self, task: i64, distance: i64) -> bool:
        """Start the task a little sooner or later, which pushes its neighbours."""
        shift = 1 + self.random.randrange(1 + self.length * min(abs(distance), i64(16)) // 8)
        self.timer.shove(task, shift if distance > 0 else -shift)
        return True


def _longest_queue(layout: Layout) -> i64:
    """About as many tasks as a move may have to pass."""
    hosts: list[int] = [machine for machine in layout.modes.item if machine >= 0]
    return layout.size // len(set(hosts)) + 1 if len(hosts) == len(layout.modes.item) else layout.size


def _kinds_for(timer: Timer) -> list[int]:
    layout, model = timer.layout, timer.layout.plant.model
    has_modes, has_staff = len(layout.modes.item) > layout.size, layout.first_head > layout.size
    shares_more = has_staff or not timer.is_incremental or min(layout.modes.item) < 0
    if layout.blocks.size:
        kinds = [run + trade for run in (0, _SHORT_RUN, _LONG_RUN) for trade in (0, _TRADE)]
    else:
        kinds = _kinds_on_machines(layout, has_modes) if max(layout.modes.item) >= 0 else []
        kinds += [_IN_LIST] if shares_more else []
        kinds += [_IN_LIST + _MODE] if shares_more and has_modes else []
    further = {
        _MODE: has_modes and (layout.blocks.size > 0 or shares_more or layout.plant.by_mode),
        _TOGGLE: bool(model.optional),
        _STAFF: has_staff,
        _WAIT: timer.may_wait,
    }
    return kinds + [kind for kind, applies in further.items() if applies]


def _kinds_on_machines(layout: Layout, has_modes: bool) -> list[int]:
    """Reinsertion looks at machine time alone, so it is for tasks with no precedences."""
    model, lengths = layout.plant.model, [0, _SHORT_RUN, _LONG_RUN]
    runs = [*lengths, _FAMILY] if model.setups and model.families else lengths
    places = [0, _ELSEWHERE] if has_modes else [0]
    kinds = [run + place + trade for run in runs for place in places for trade in (0, _TRADE)]
    if len(layout.successors.item):
        kinds.append(_JOBS)
    elif model.setups or has_modes:
        kinds += [_REINSERT + length for length in lengths]
    return kinds + [_SEEK + run for run in runs] if model.setups else kinds
