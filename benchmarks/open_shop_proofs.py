"""The time to prove open shops optimal."""

from benchmarks.harness import (
    CP_SAT_8,
    CP_SAT_TUNED,
    DUELINE_1,
    DUELINE_2,
    LEGEND,
    Race,
    median_proof_seconds,
    proof_table,
    published,
    spread,
)

FAMILIES = {"Taillard": "taillard/", "Guéret and Prins": "gueret-prins/", "Brucker": "brucker/"}
PEERS = (CP_SAT_TUNED, CP_SAT_8)
SIDES = (DUELINE_1, DUELINE_2, *PEERS)


def report(quick: bool) -> str:
    race, count = Race("open_shop_proofs", quick, 0.5 if quick else 10), 1 if quick else 4
    groups = {family: spread(published("openshop", under), count) for family, under in FAMILIES.items()}
    instances = [instance for group in groups.values() for instance in group]
    race.run(instances, SIDES)
    peer = min(PEERS, key=lambda side: median_proof_seconds(race.of(side, instances)))
    method = (
        f"Open shops spread evenly over each family, {count} of each, with their jobs shuffled, "
        f"{race.limit} s each; a time-out counts as the limit. Ratios are to the faster peer: {peer.label}."
    )
    summary = proof_table(race, groups | {"all": instances}, SIDES, peer)
    return "\n\n".join([method, summary, LEGEND, race.table(instances, SIDES)])
