"""Names and results as plain text. Each renderer adds the quoting of its own medium."""

import unicodedata

from dueline.instances.result import Result

_JOINERS = "\u200c\u200d"  # invisible, but part of the spelling of Persian, Indic scripts and emoji


def printable(text: str) -> str:
    """The text with control characters spelt out, so that none can steer a terminal or spoil an XML file."""
    if text.isprintable():
        return text
    return "".join(
        letter
        if letter.isprintable() or letter in _JOINERS or unicodedata.category(letter) == "Zs"
        else letter.encode("unicode_escape").decode()
        for letter in text
    )


def text_width(text: str) -> int:
    """The width in letters, where an East Asian one counts as two."""
    return len(text) + sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)


def shortened(text: str, width: int) -> str:
    """The text within a width. The middle goes, since names often differ only at their ends."""
    if text_width(text) <= width:
        return text
    for kept in range(min(width - 1, len(text)), 0, -1):
        short = f"{text[: (kept + 1) // 2]}…{text[len(text) - kept // 2 :]}"
        if text_width(short) <= width:
            return short
    return ""


def fitted(name: str, alias: str, width: int) -> str:
    """What a bar of this width says: its name, else its alias, else enough of its name to mean something."""
    for text in name, alias:
        if text and text_width(text) <= width:
            return text
    return shortened(name, width) if width >= 6 else ""


def result_facts(result: Result) -> list[tuple[str, str]]:
    """The headline of a result as (caption, value) pairs, in the user's units."""
    show, objectives = result.model.time_scale.show_objective, result.model.objectives
    values = result.objectives or (() if result.objective is None else (result.objective,))
    facts = [("status", str(result.status))]
    facts += [(str(goal), show(goal, value)) for goal, value in zip(objectives, values, strict=False)]
    if result.bound is not None and result.bound != result.objective:
        facts.append(("bound", show(objectives[0], result.bound)))
    if result.algorithm:
        facts.append(("search", f"{result.seconds:.3f} s, {result.algorithm}"))
    return facts
