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
from dueline.instances.generators.projects import project
from dueline.instances.generators.shops import flexible_shop, flow_shop, job_shop, open_shop
from dueline.instances.generators.taillard import taillard_flow_shop, taillard_job_shop, taillard_open_shop
from dueline.instances.model import Model

FAMILIES: dict[str, Callable[..., Model]] = {
    "l": lateness_l,
    "s": lateness_s,
    "sphere": sphere,
    "partition": partition,
    "potts-van-wassenhove": potts_van_wassenhove,
    "late-jobs-s": late_jobs_s,
    "late-jobs-d": late_jobs_d,
    "late-jobs-b": late_jobs_b,
    "job-shop": job_shop,
    "flow-shop": flow_shop,
    "open-shop": open_shop,
    "flexible-shop": flexible_shop,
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
    "flexible_shop",
    "flow_shop",
    "job_shop",
    "late_jobs_b",
    "late_jobs_d",
    "late_jobs_s",
    "lateness_l",
    "lateness_s",
    "no_idle_triples",
    "open_shop",
    "partition",
    "potts_van_wassenhove",
    "project",
    "resource_peaks",
    "reversed_class",
    "slack_class",
    "sphere",
    "taillard_flow_shop",
    "taillard_job_shop",
    "taillard_open_shop",
    "unit_jobs",
]
