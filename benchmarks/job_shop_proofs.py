"""The time to prove classic job shops optimal."""

from pathlib import Path

from benchmarks.harness import (
    CP_SAT_TUNED,
    DUELINE_1,
    DUELINE_2,
    LEGEND,
    OUTPUT,
    Instance,
    Race,
    named,
    proof_table,
)

SIDES = (DUELINE_1, DUELINE_2, CP_SAT_TUNED)


def numbered(family: str, first: int, last: int) -> list[str]:
    return [f"{family}{number:02}" for number in range(first, last + 1)]


_ORB, _TAILLARD = numbered("orb", 1, 10), numbered("ta", 1, 10)
ALL = ["ft10", "ft20", "abz5", "abz6", *_ORB, *numbered("la", 16, 40), *_TAILLARD]
HARDER = ["ft10", "abz5", *_ORB, *numbered("la", 21, 40), *_TAILLARD]
QUICK = ["abz6", "orb07", "la16"]
AT_ONCE = 0.01  # seconds; a first schedule that meets the root bound makes a ratio of thousands


def report(quick: bool, plot: Path | None = None) -> str:
    race = Race("job_shop_proofs", quick, 2 if quick else 30)
    instances = named("jobshop", QUICK if quick else ALL)
    race.run(instances, SIDES)
    at_once = {run.instance for run in race.of(DUELINE_1, instances) if run.proof_seconds < AT_ONCE}
    groups = {
        "all": instances,
        f"without those closed in {1000 * AT_ONCE:.0f} ms": [i for i in instances if i.name not in at_once],
        "without ft20, abz6, la16-20": [i for i in instances if i.name in HARDER],
    }
    draw(race, instances, plot or OUTPUT / race.file.with_suffix(".png").name)
    method = (
        f"Classic job shops with their jobs shuffled, {race.limit} s each; a time-out counts as the limit."
    )
    tables = proof_table(race, groups, SIDES, CP_SAT_TUNED), LEGEND, race.table(instances, SIDES)
    return "\n\n".join([method, *tables])


def draw(race: Race, instances: list[Instance], path: Path) -> None:
    """How many instances each side has proved, against the time allowed for each."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4), dpi=130, layout="constrained")
    axes = figure.add_subplot(
        xscale="log", xlabel="seconds allowed for each instance", ylabel="proved optimal"
    )
    first = min(row.proof_seconds for row in race.measurements.values()) / 1.5
    for side, colour, line in zip(SIDES, ("#56b4e9", "#0072b2", "#d55e00"), ("--", "-", "-"), strict=True):
        times = sorted(row.proof_seconds for row in race.of(side, instances) if row.proved)
        counts = [*range(len(times) + 1), len(times)]
        axes.step([first, *times, race.limit], counts, line, where="post", color=colour, label=side.label)
    axes.set(
        xlim=(first, race.limit), ylim=(0, len(instances) + 0.5), title=f"{len(instances)} classic job shops"
    )
    axes.xaxis.set_major_formatter("{x:g}")
    axes.yaxis.get_major_locator().set_params(integer=True)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    axes.legend(loc="upper left", frameon=False)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path)
