"""Several names in one cell, whatever characters they hold."""

import re
from collections.abc import Container, Iterable

from dueline.instances.formats.tables.cells import NOTHING, Listed

_NEEDS_QUOTES = re.compile(r'[;,|"]|^\s|\s$')
_QUOTED = r'"((?:[^"]|"")*)"'


def joined_names(names: Iterable[str]) -> str:
    """A name that could be taken for several, or for none, is quoted as in CSV."""
    return "; ".join(
        '"' + name.replace('"', '""') + '"'
        if _NEEDS_QUOTES.search(name) or name.casefold() in NOTHING
        else name
        for name in names
    )


def names_in(cell: str, known: Container[str]) -> list[str]:
    """Names are parted by ; or |, or failing those by commas. One that stands alone may lack its quotes."""
    if isinstance(cell, Listed):
        return cell.entries
    if cell.strip().casefold() in NOTHING and cell not in known:
        return []
    marks = ";|" if re.search("[;|]", re.sub(_QUOTED, "", cell)) else ","
    entries = re.findall(rf"\s*(?:{_QUOTED}\s*|([^{marks}]*))(?:[{marks}]|\Z)", cell)
    names = [quoted.replace('""', '"') or bare.strip() for quoted, bare in entries if quoted or bare.strip()]
    return [cell] if cell in known and not all(name in known for name in names) else names
