"""Flexible job shops and projects: one worker against CP-SAT on two."""

from benchmarks.harness import CP_SAT_2, DUELINE_1, LEGEND, Race, published, quality_table, spread

SIDES = (DUELINE_1, CP_SAT_2)


def report(quick: bool) -> str:
    race = Race("flexible_and_projects", quick, 0.5 if quick else 10)
    hurink = (published("fjsp", f"hurink/{kind}data/") for kind in "erv")
    groups = {
        "Brandimarte": published("fjsp", "brandimarte/")[:10],
        "Hurink": [instance for kind in hurink for instance in spread(kind, 3)],
        "j30": spread(published("rcpsp", "j30/"), 5),
        "j60": spread(published("rcpsp", "j60/"), 5),
        "j120": spread(published("rcpsp", "j120/"), 3),
    }
    if quick:
        groups = {family: group[:1] for family, group in groups.items()}
    instances = [instance for group in groups.values() for instance in group]
    race.run(instances, SIDES)
    method = (
        "Brandimarte's first ten flexible job shops, and instances spread evenly over Hurink's three sets "
        f"and PSPLIB's j30, j60 and j120; shuffled, {race.limit} s each."
    )
    summary = quality_table(race, groups | {"all": instances}, SIDES)
    return "\n\n".join([method, summary, LEGEND, race.table(instances, SIDES)])
