"""Seeded instance families. Each is a function of a size and a seed that returns a `Model`.

`FAMILIES` names them for `dueline generate`, which makes an option of each of their parameters.
"""

from collections.abc import Callable

from dueline.instances.generators.costs import late_jobs_b, late_jobs_d, late_jobs_s, potts_van_wassenhove
from dueline.instances.generators.lateness import lateness_l, lateness_s, partition, sphere
from dueline.instances.generators.papers import (
    no_idle_triples,
    resource_peaks,
    reversed_class,
    slack_class,
    unit_jobs,
)
from dueline.instances.generators.plants import plant
from dueline.instances.generators.projects import project
from dueline.instances.generators.shops import flexible_shop, flow_shop, job_shop, open_shop
from dueline.instances.generators.taillard import taillard_flow_shop, taillard_job_shop, taillard_open_shop
from dueline.instances.generators.tardiness_hard import (
    du_leung,
    du_leung_instance,
    lazarev_gafarov,
    lazarev_gafarov_instance,
    supply_triples,
    tardiness_halves,
    tardiness_releases,
)
from dueline.instances.model import Model

FAMILIES: dict[str, Callable[..., Model]] = {
    "l": lateness_l,
    "s": lateness_s,
    "sphere": sphere,
    "partition": partition,
    "potts-van-wassenhove": potts_van_wassenhove,
    "du-leung": du_leung,
    "lazarev-gafarov": lazarev_gafarov,
    "tardiness-halves": tardiness_halves,
    "tardiness-releases": tardiness_releases,
    "supply-triples": supply_triples,
    "late-jobs-s": late_jobs_s,
    "late-jobs-d": late_jobs_d,
    "late-jobs-b": late_jobs_b,
    "job-shop": job_shop,
    "flow-shop": flow_shop,
    "open-shop": open_shop,
    "flexible-shop": flexible_shop,
    "plant": plant,
    "project": project,
    "slack-class": slack_class,
    "reversed-class": reversed_class,
    "unit-jobs": unit_jobs,
    "resource-peaks": resource_peaks,
    "no-idle-triples": no_idle_triples,
    "taillard-job-shop": taillard_job_shop,
    "taillard-flow-shop": taillard_flow_shop,
    "taillard-open-shop": taillard_open_shop,
}

__all__ = [
    "FAMILIES",
    "du_leung",
    "du_leung_instance",
    "flexible_shop",
    "flow_shop",
    "job_shop",
    "late_jobs_b",
    "late_jobs_d",
    "late_jobs_s",
    "lateness_l",
    "lateness_s",
    "lazarev_gafarov",
    "lazarev_gafarov_instance",
    "no_idle_triples",
    "open_shop",
    "partition",
    "plant",
    "potts_van_wassenhove",
    "project",
    "resource_peaks",
    "reversed_class",
    "slack_class",
    "sphere",
    "supply_triples",
    "taillard_flow_shop",
    "taillard_job_shop",
    "taillard_open_shop",
    "tardiness_halves",
    "tardiness_releases",
    "unit_jobs",
]
