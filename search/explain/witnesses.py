"""One order that fits all jobs but one can show, in linear time, that many others are needed too."""

from typing import Final

from librt.vecs import append, remove, vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY, filled, sorted_indexes
from dueline.search.one_machine.conflict_search import ConflictSearch
from dueline.search.one_machine.effort import STEPS_PER_DISPATCH, Effort
from dueline.search.one_machine.jobs import FITS, Jobs

_REACH: Final = 4  # places either side of a seam
_STEPS_FOR_A_SEAM: Final = 200 * STEPS_PER_DISPATCH


def spliced_out(jobs: Jobs, front: vec[i64], back: vec[i64]) -> vec[i64]:
    """The jobs without which a beginning of `front` and an ending of `back` make an order that fits.

    Both are orders of all the jobs that keep the arcs.
    """
    free_from, free_by = _free_from(jobs, front), _free_by(jobs, back)
    place_in_back = sorted_indexes(back)
    found = vec[i64]()
    reach: i64 = -1  # the last place in `back` of a job of the beginning
    missing: i64 = 0  # if the two parts share no job, the one that is in neither
    for place in range(jobs.size):
        missing += back[place]
        if reach <= place and free_from[place] <= free_by[place + 1]:
            found = append(found, missing)
        missing -= front[place]
        reach = max(reach, place_in_back[front[place]])
    return found


def mended_out(jobs: Jobs, front: vec[i64], back: vec[i64], known: vec[i64], effort: Effort) -> vec[i64]:
    """Like `spliced_out`, but the few jobs around the seam may take any order. The jobs have no arcs.

    Those flagged as `known` are not tried.
    """
    free_from, free_by = _free_from(jobs, front), _free_by(jobs, back)
    place_in_back = sorted_indexes(back)
    found = vec[i64]()
    for place in range(jobs.size):
        begin, end = max(0, place - _REACH), min(jobs.size, place + _REACH + 1)
        if known[front[place]] != 0 or free_from[begin] > free_by[end]:
            continue
        # If these fill the gap, the beginning and the ending share no job.
        seam = vec[i64]([job for job in front[begin : end + _REACH] if place_in_back[job] < end])
        if len(seam) == end - begin and front[place] in seam:
            others = jobs.subset(remove(seam, front[place]))
            if _fit_between(others, free_from[begin], free_by[end], effort):
                found = append(found, front[place])
    return found


def _fit_between(jobs: Jobs, opening: i64, closing: i64, effort: Effort) -> bool:
    release = vec[i64]([max(time, opening) for time in jobs.release])
    due = vec[i64]([min(time, closing) for time in jobs.due])
    return ConflictSearch(jobs.with_windows(release, due), effort).run(_STEPS_FOR_A_SEAM).kind == FITS


def replaced_by(jobs: Jobs, order: vec[i64], spare: i64) -> vec[i64]:
    """The jobs whose place in the order the job `spare`, which is not in it and has no arcs, could take."""
    free_from, free_by = _free_from(jobs, order), _free_by(jobs, order)
    found = vec[i64]()
    for place in range(len(order)):
        end = max(free_from[place], jobs.release[spare]) + jobs.duration[spare]
        if end <= min(jobs.due[spare], free_by[place + 1]):
            found = append(found, order[place])
    return found


def _free_from(jobs: Jobs, order: vec[i64]) -> vec[i64]:
    """By place, when the jobs before it can have ended; never, if one of them is late."""
    times = filled(len(order) + 1, 2 * INFINITY)
    times[0] = -INFINITY
    for place in range(len(order)):
        job = order[place]
        end = max(times[place], jobs.release[job]) + jobs.duration[job]
        if end > jobs.due[job]:
            break
        times[place + 1] = end
    return times


def _free_by(jobs: Jobs, order: vec[i64]) -> vec[i64]:
    """By place, when the machine must be free for the jobs from there on to fit; never, if they cannot."""
    times = filled(len(order) + 1, -2 * INFINITY)
    times[len(order)] = INFINITY
    for place in range(len(order) - 1, i64(-1), -1):
        job = order[place]
        start = min(times[place + 1], jobs.due[job]) - jobs.duration[job]
        if start < jobs.release[job]:
            break
        times[place] = start
    return times
