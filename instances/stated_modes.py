"""How users state the ways in which a task can run, and how JSON holds them. The two have one shape."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Protocol

from dueline.instances.amounts import stated_amounts
from dueline.instances.entities import NO_MACHINE, Consumable, Machine, Mode, Need, Resource
from dueline.instances.errors import ModelError
from dueline.instances.json_values import Record, fields, given, typed
from dueline.instances.names import HasName, Named
from dueline.instances.values import integer, name_of

Duration = int | tuple[int, int | None]
"""A length, or the least and the greatest; None if there is no greatest."""

_MODE_KEYS = ("machine", "name", "needs", "demands", "consumes", "produces", "cost", "idles")


class Equipment(Protocol):
    machines: Named[Machine]

    @property
    def resources(self) -> Named[Resource]: ...

    @property
    def consumables(self) -> Named[Consumable]: ...


def mode(
    duration: Duration,
    machine: Machine | str | None = None,
    *,
    name: str | None = None,
    needs: Iterable[Any] = (),
    demands: Mapping[Any, int] | None = None,
    consumes: Mapping[Any, int] | None = None,
    produces: Mapping[Any, int] | None = None,
    cost: int = 0,
    idles: bool = False,
) -> Record:
    """One of the `modes` of a task. The arguments are those of `Model.add_task`.

    `name` defaults to the mode's position, counted from "1". The objective "mode-cost" adds up `cost`.
    """
    amounts = {"demands": demands, "consumes": consumes, "produces": produces}
    return given(
        duration=duration, machine=machine, name=name, needs=needs, **amounts, cost=cost, idles=idles
    )


def any_of(machines: Iterable[Machine | str], count: int = 1) -> Record:
    """One of the `needs` of a task: so many of these machines or people, whichever suit the schedule."""
    is_many = isinstance(machines, Iterable) and not isinstance(machines, str)
    return {"any_of": list(machines) if is_many else machines, "count": count}  # `add_task` checks it


def modes_on_machines(
    model: Equipment,
    duration: Duration | None,
    machine: Machine | str | None,
    machines: Iterable[Any] | None,
    of: str,
) -> tuple[Mode, ...]:
    """From those arguments of `add_task`, checked: one mode for each machine."""
    find = model.machines.find
    if machines is None:
        return (_lasting(NO_MACHINE if machine is None else find(machine).index, duration, of),)
    if machine is not None or isinstance(machines, (str, Machine)):
        raise ModelError(f"give either one machine= or a collection of machines= {of}")
    if not isinstance(machines, Mapping):
        modes = tuple([_lasting(find(host).index, duration, of) for host in machines])
    elif duration is None:
        modes = tuple([_lasting(find(host).index, time, of) for host, time in machines.items()])
    else:
        raise ModelError(f"the duration {of} is given twice: in duration= and in machines=")
    if not modes or len({mode.machine for mode in modes}) < len(modes):
        raise ModelError(f"the machines {of} must be at least one, each named once")
    return modes


def named_modes(model: Equipment, modes: Iterable[Any], of: str) -> tuple[Mode, ...]:
    """From the argument `modes` of `add_task`, checked."""
    found = []
    for number, stated in enumerate(_listed(modes, f"the modes {of}"), 1):
        if not isinstance(stated, dict):
            raise ModelError(f"mode {number} {of} must be made by dueline.mode, not {stated!r}")
        try:
            record = fields(stated, ("duration",), _MODE_KEYS)
        except ModelError as error:
            raise ModelError(f"mode {number} {of}: {error}") from None
        found.append(_named_mode(model, record, number, f"of mode {number} {of}"))
    if not found or len({mode.name for mode in found}) < len(found):
        raise ModelError(f"the modes {of} must be at least one, each with a name of its own")
    return tuple(found)


def _named_mode(model: Equipment, record: Record, number: int, of: str) -> Mode:
    (bare,) = modes_on_machines(model, record["duration"], record.get("machine"), None, of)
    own = bare._replace(
        name=name_of(record.get("name", number), of.removeprefix("of ")),
        demands=tuple(stated_amounts(model.resources, record.get("demands", {}), of)),
        consumes=tuple(stated_amounts(model.consumables, record.get("consumes", {}), of)),
        cost=integer(record.get("cost", 0), f"the cost {of}", 0),
    )
    idles = typed(record.get("idles", False), bool, f"idles {of}")
    return equipped(model, (own,), record.get("needs", ()), record.get("produces"), idles, of)[0]


def equipped(
    model: Equipment,
    modes: tuple[Mode, ...],
    needs: Iterable[Any],
    produces: Mapping[Any, int] | None,
    idles: bool,
    of: str,
) -> tuple[Mode, ...]:
    """The modes, each with these arguments of `add_task` on top of its own."""
    wanted = [
        need for stated in _listed(needs, f"the needs {of}") if (need := _need(model, stated, of)).count
    ]
    made = dict(stated_amounts(model.consumables, {} if produces is None else produces, of))
    return tuple(
        mode._replace(
            needs=(*mode.needs, *(_beside(model, mode.machine, need, of) for need in wanted)),
            produces=_added(dict(mode.produces), made),
            idles=mode.idles or bool(idles),
        )
        for mode in modes
    )


def _added(one: dict[int, int], other: dict[int, int]) -> tuple[tuple[int, int], ...]:
    return tuple((thing, one.get(thing, 0) + other.get(thing, 0)) for thing in one | other)


def _lasting(machine: int, duration: Any, of: str) -> Mode:
    if not isinstance(duration, (tuple, list)):
        return Mode(machine, integer(duration, f"the duration {of}", 0))
    if len(duration) != 2:
        raise ModelError(
            f"the duration {of} must be an integer or a (least, greatest) pair, not {duration!r}"
        )
    least = integer(duration[0], f"the least duration {of}", 0)
    greatest = None if duration[1] is None else integer(duration[1], f"the greatest duration {of}", least)
    return Mode(machine, least, None if greatest is None else greatest - least)


def _listed(things: Any, what: str) -> Iterable[Any]:
    if isinstance(things, str | Mapping) or not isinstance(things, Iterable):
        raise ModelError(f"{what} must be a list, not {things!r}")
    return things


def _need(model: Equipment, stated: Any, of: str) -> Need:
    if not isinstance(stated, dict):
        return Need((model.machines.find(stated).index,), 1)
    record = fields(stated, ("any_of",), ("count",))
    offered = _listed(record["any_of"], f"the candidates in a need {of}")
    machines = tuple(dict.fromkeys(model.machines.find(machine).index for machine in offered))
    return Need(machines, integer(record.get("count", 1), f"the count in a need {of}", 0))


def _beside(model: Equipment, machine: int, need: Need, of: str) -> Need:
    """The task's own machine is taken, so it can meet no need."""
    others = tuple(other for other in need.machines if other != machine)
    if need.count > len(others):
        names = ", ".join(model.machines[other].name for other in need.machines)
        taken = f", as {model.machines[machine].name} is its own machine" if machine in need.machines else ""
        raise ModelError(f"a need {of} is for {need.count} of [{names}], but has only {len(others)}{taken}")
    return Need(others, need.count)


def mode_entries(model: Equipment, modes: Sequence[Mode]) -> Record:
    """The keys of a task in JSON that say how it runs. Modes without names differ only in their machine."""
    if modes[0].name is not None:
        return {"modes": [_mode_entry(model, mode) for mode in modes]}
    entry = _mode_entry(model, modes[0])
    if len(modes) == 1:
        return entry
    del entry["duration"], entry["machine"]
    entry["machines"] = {model.machines[mode.machine].name: _duration_entry(mode) for mode in modes}
    if "needs" in entry:  # each mode lacks its own machine among the candidates
        whole = zip(*(mode.needs for mode in modes), strict=True)
        entry["needs"] = [_need_entry(model, _united(needs)) for needs in whole]
    return entry


def _united(needs: Sequence[Need]) -> Need:
    return Need(tuple(dict.fromkeys(m for need in needs for m in need.machines)), needs[0].count)


def _mode_entry(model: Equipment, mode: Mode) -> Record:
    return given(
        name=mode.name,
        duration=_duration_entry(mode),
        machine=None if mode.machine == NO_MACHINE else model.machines[mode.machine].name,
        needs=[_need_entry(model, need) for need in mode.needs] or None,
        demands=_by_name(model.resources, mode.demands),
        consumes=_by_name(model.consumables, mode.consumes),
        produces=_by_name(model.consumables, mode.produces),
        cost=mode.cost or None,
        idles=mode.idles or None,
    )


def _duration_entry(mode: Mode) -> int | list[int | None]:
    if mode.leeway == 0:
        return mode.duration
    return [mode.duration, None if mode.leeway is None else mode.duration + mode.leeway]


def _need_entry(model: Equipment, need: Need) -> str | Record:
    names = [model.machines[machine].name for machine in need.machines]
    return names[0] if len(names) == 1 else any_of(names, need.count)


def _by_name(things: Sequence[HasName], amounts: Iterable[tuple[int, int]]) -> dict[str, int] | None:
    return {things[thing].name: amount for thing, amount in amounts} or None
