"""Local search under relations that it does not know, by fixing the choices that they speak of."""

import attrs

from dueline.engine.meter import MICROSECOND
from dueline.instances.constraints.selection import Selection
from dueline.instances.derive import copy_of
from dueline.instances.entities import Need
from dueline.instances.model import Model
from dueline.instances.modes import mode_in
from dueline.instances.schedule import Schedule
from dueline.search.local.choices import ON_CHOICES, nearest_choices, related_tasks
from dueline.search.local.improvers import improver_for
from dueline.search.local.panel import Improver
from dueline.search.run import Run

_FIRST_ROUND = 100 * MICROSECOND  # for each task; each round is half as long again as the last
_SHARE_OF_THE_RELAXATION = 4  # it gets one part in so many of a round's work


def relates_choices(model: Model) -> bool:
    return any(kind in ON_CHOICES for kind, _ in model.constraints.by_kind())


def fixed_choice_search(run: Run, seed: int) -> "FixedChoiceSearch | None":
    """None if local search could not follow the model even without those relations."""
    free = copy_of(run.model)
    free.constraints = free.constraints.changed(lambda record: None if type(record) in ON_CHOICES else record)
    relaxed = _beside(run, free)
    improver = improver_for(relaxed, seed)
    return None if improver is None else FixedChoiceSearch(run, seed, improver)


class FixedChoiceSearch:
    """Each round fixes choices that meet the relations, and searches all that is left.

    They are in turn the nearest to those of a schedule that ignores the relations, and those of the best one.
    """

    def __init__(self, run: Run, seed: int, relaxed: Improver) -> None:
        self.run, self.seed, self.relaxed = run, seed, relaxed
        self.improver: Improver | None = None
        self.rounds, self.length, self.left = 0, _FIRST_ROUND * run.model.size, 0

    def step(self, work: int) -> None:
        if self.left <= 0:
            self._begin_round()
        self.left -= work
        if self.improver is not None:
            self.improver.step(work)

    def _begin_round(self) -> None:
        run, relaxed = self.run, self.relaxed.run
        self.rounds, self.left, self.length = self.rounds + 1, self.length, self.length * 3 // 2
        chosen = example = run.best
        if self.rounds % 2 or example is None:
            self.relaxed.step(self.left // _SHARE_OF_THE_RELAXATION)
            example = relaxed.best
            chosen = None if example is None else nearest_choices(run, example)
        if chosen is None or example is None:
            return
        side = _beside(run, _with_choices(relaxed.model, run.model, chosen))
        side.hint = attrs.evolve(
            example,
            model=side.model,
            machines=chosen.machines,
            modes=chosen.modes,
            extras=chosen.extras,
            skipped=chosen.skipped,
        )
        if chosen is example:
            side.offer(side.hint)

        def pass_on() -> None:
            if side.best is not None:
                run.propose(attrs.evolve(side.best, model=run.model))

        side.on_schedule = pass_on
        self.improver = improver_for(side, self.seed + self.rounds)


def _beside(run: Run, model: Model) -> Run:
    side = run.side_run(model)
    side.ceilings = run.ceilings
    return side


def _with_choices(free: Model, model: Model, chosen: Schedule) -> Model:
    """A copy of `free` in which the tasks that the model relates can only do what is chosen."""
    fixed = copy_of(free)
    for record in model.constraints:
        if isinstance(record, ON_CHOICES):
            for task in related_tasks(record):
                if task in chosen.skipped:
                    fixed.deadlines[task] = fixed.releases[task] - 1  # it cannot run
                    continue
                fixed.optional.discard(task)
                if not isinstance(record, Selection) and (mode := mode_in(model, chosen, task)) is not None:
                    needs = tuple(Need((extra,), 1) for extra in chosen.extras.get(task, ()))
                    fixed.set_modes(task, (mode._replace(needs=needs),))
    return fixed
