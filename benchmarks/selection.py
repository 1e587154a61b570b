"""How much of a long benchmark to run."""

from collections.abc import Iterable, Sequence

import attrs

from benchmarks.harness import DUELINE_1, DUELINE_2, Side, Thing, spread

_QUICK_SECONDS = 0.5
_LONGEST_STEM = 200


@attrs.frozen
class Selection:
    """The options of the command line, by the same names."""

    parts: tuple[str, ...] = ()
    instances: int | None = None
    tuning: bool = False
    seconds: float | None = None
    one_worker: bool = False
    alone: bool = False

    def among(self, parts: Iterable[str]) -> list[str]:
        return [part for part in parts if part in self.parts or not self.parts]

    def half(self, things: Sequence[Thing], quick: bool) -> list[Thing]:
        """Those at even places are for tuning, and those at odd places for the report."""
        half = things[0 if self.tuning else 1 :: 2]
        if self.instances is None:
            return list(half[:1] if quick else half)
        return spread(half, min(self.instances, len(half)))

    def limit(self, usual: float, quick: bool) -> float:
        return self.seconds or (_QUICK_SECONDS if quick else usual)

    def sides(self, *solvers: Side) -> list[Side]:
        """Dueline on two workers, and then those that it is compared with."""
        return [DUELINE_2, *([DUELINE_1] if self.one_worker else []), *(() if self.alone else solvers)]

    def stem(self, name: str) -> str:
        """For the names of files, so that a run of one part keeps the results of another."""
        return "-".join([name, *(["tuning"] if self.tuning else []), *self.parts])[:_LONGEST_STEM]

    @property
    def purpose(self) -> str:
        return "used for tuning" if self.tuning else "not used for tuning"


EVERYTHING = Selection()
