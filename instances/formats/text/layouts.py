"""Telling the text layouts apart. A caption settles it; otherwise each layout that could fit is tried."""

import re
from collections.abc import Callable
from functools import partial

from dueline.instances.formats.faults import fault, located
from dueline.instances.formats.source import Source, settings_in
from dueline.instances.formats.text import one_machine, projects, shops, time_lags
from dueline.instances.formats.text.lines import LayoutError, Lines
from dueline.instances.model import Model
from dueline.instances.objectives.stated import levels_in

READERS: dict[str, Callable[[Lines], list[Model]]] = {
    "columns": one_machine.read_columns,
    "jobshop": shops.read_job_shop,
    "taillard": shops.read_taillard,
    "openshop": shops.read_open_shop,
    "flowshop": shops.read_flow_shop,
    "fjsp": shops.read_flexible_shop,
    "jobshop-setup": shops.read_setup_shop,
    "psplib": projects.read_psplib,
    "patterson": projects.read_patterson,
    "rcpsp-max": time_lags.read_lagged_project,
    "stg": projects.read_task_graph,
    "orlib-wt": one_machine.read_weighted_tardiness,
}
_CAPTIONS = {
    "psplib": r"jobs\s\(incl|PRECEDENCE RELATIONS",
    "jobshop": r"instance \S+[ \t]*$",
    "taillard": r"Nb of jobs|Times[ \t]*$",
    "openshop": r"machines *:[ \t]*$",
    "flowshop": r"number of jobs, number of machines",
    # No words, but its sizes are followed by activity 0, whose lags are in brackets.
    "rcpsp-max": r"\d[\d \t,;]*\n(?:[ \t,;]*\n){0,9}[ \t]*0[ \t,;][\d \t,;]*\[ *[-\u2212]?\d",
}
_CAPTION_REACH = 1 << 15
# Almost any block of numbers fits these, so they yield to a stricter layout that fits but is cut short.
_LOOSE = ("columns", "openshop", "flowshop")
_WIDEST_COLUMNS = 6


def captioned_layout(text: str) -> str | None:
    """The layout that announces itself in words near the top of the text, if one does."""
    top = text[:_CAPTION_REACH]
    return next(
        (name for name, words in _CAPTIONS.items() if re.search(rf"(?mi)^[ \t]*(?:{words})", top)), None
    )


def is_mostly_numbers(text: str) -> bool:
    """Whether the top of the text looks like one of these layouts, and not like a table of names."""
    lines = re.sub(r"(?:#|//|%).*", "", text[:_CAPTION_REACH]).split("\n")
    filled = [line for line in lines if line.strip()]
    return 3 * sum(not re.search(r"[^\s\d,;.*+\-eE\u2212]", line) for line in filled) >= len(filled)


def read_text(source: Source, layout: str | None) -> list[Model]:
    lines = Lines.of(source)
    with located(source.name):
        models = _detect(lines) if layout is None else READERS[layout](lines)
        objectives = levels_in(settings_in(source.text).get("objective", ""))
        for number, model in enumerate(models, 1):
            if objectives:
                model.minimize(*objectives)
            if len(models) > 1 and model.name == source.stem:
                model.name = f"{source.stem}_{number}"
    return models


def _plausible(lines: Lines) -> list[str]:
    if lines.source.options.get("columns"):
        return ["columns"]
    lines.skip_words()
    head = lines.rows[lines.at] if not lines.done else []
    if lines.at:
        return ["columns", "jobshop"]
    if len(head) > _WIDEST_COLUMNS:
        return ["orlib-wt"]
    return {
        1: ["columns", "stg"],
        2: ["jobshop", "columns", "openshop", "flowshop", "patterson", "fjsp"],
        3: ["columns", "fjsp", "jobshop-setup"],
        5: ["flowshop", "columns"],
        6: ["taillard", "columns"],
    }.get(len(head), ["columns"])


def _detect(lines: Lines) -> list[Model]:
    fits: dict[str, list[Model]] = {}
    misfits: dict[str, LayoutError] = {}
    readers = READERS | {"jobshop": partial(shops.read_job_shop, ragged=False)}
    for layout in _plausible(lines.rewound()):
        try:
            fits[layout] = readers[layout](lines.rewound())
        except LayoutError as error:
            misfits[layout] = error
    is_cut = any(error.cut and layout not in _LOOSE for layout, error in misfits.items())
    if is_cut:
        fits = {layout: models for layout, models in fits.items() if layout not in _LOOSE}
    if fits:
        return fits[_choose(lines, list(fits))]
    # Lines of any even length would fit many files of other layouts, so they are the last resort.
    if "jobshop" in misfits and not is_cut:
        try:
            return shops.read_job_shop(lines.rewound())
        except LayoutError as error:
            misfits["jobshop"] = error
    nearest = max(misfits, key=lambda layout: misfits[layout].reach)
    raise LayoutError(f"{misfits[nearest]} (read as {nearest}; --format or --columns says otherwise)")


def _choose(lines: Lines, fits: list[str]) -> str:
    """Where several layouts fit, follow the habit of the published sets, or else ask."""
    source, head = lines.source, lines.rows[0]
    square = len(head) == 2 and head[0] == head[1]
    if "columns" in fits and not square and set(fits) <= set(_LOOSE):
        return "columns"
    if square and fits == ["openshop", "flowshop"]:
        source.notes.append(
            "read as an open shop; if jobs visit the machines in order, use --format flowshop"
        )
        return "openshop"
    if len(fits) > 1:
        choices = " or ".join(f"--format {layout}" for layout in fits)
        raise fault(source.name, f"these numbers fit several layouts; choose {choices}")
    if fits == ["flowshop"] and len(head) == 2:
        source.notes.append("read as a flow shop with a line for each machine; --format names another layout")
    return fits[0]
