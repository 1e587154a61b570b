"""The built-in rules that users can switch on and off. No switch changes an answer, only the time."""

from collections.abc import Iterable

from dueline.instances.errors import ModelError

OVERLOAD = "overload"
DETECTABLE_PRECEDENCES = "detectable-precedences"
EDGE_FINDING = "edge-finding"
EDGE_FINDING_QUADRATIC = "edge-finding-quadratic"
EDGE_FINDING_TREE = "edge-finding-tree"
NOT_FIRST_NOT_LAST = "not-first-not-last"
RESOURCE_OVERLOAD = "resource-overload"
RESOURCE_DISJUNCTIONS = "resource-disjunctions"

SWITCHES = (
    OVERLOAD,
    DETECTABLE_PRECEDENCES,
    EDGE_FINDING,
    EDGE_FINDING_QUADRATIC,
    EDGE_FINDING_TREE,
    NOT_FIRST_NOT_LAST,
    RESOURCE_OVERLOAD,
    RESOURCE_DISJUNCTIONS,
)


def switch_names(names: Iterable[str]) -> frozenset[str]:
    """The names as a set, once each is known to be a switch."""
    chosen = frozenset([names] if isinstance(names, str) else names)
    for name in sorted(chosen.difference(SWITCHES)):
        raise ModelError(f"unknown built-in rule {name!r}; choose from {', '.join(SWITCHES)}")
    return chosen


def active_rules(
    defaults: Iterable[str], enabled: frozenset[str], disabled: frozenset[str]
) -> frozenset[str]:
    """A search's own choice of rules, as the user's switches change it.

    `edge-finding` takes whichever version is faster for the machine. A switch on one version overrides that.
    """
    versions = {EDGE_FINDING_QUADRATIC, EDGE_FINDING_TREE}
    rules = {*defaults, *enabled}
    if EDGE_FINDING in disabled:
        rules -= versions - enabled
    elif EDGE_FINDING in rules and versions & (enabled | disabled):
        rules.remove(EDGE_FINDING)
        rules |= versions & enabled or versions
    return frozenset(rules - disabled)
