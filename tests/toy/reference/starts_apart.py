from dueline.instances.constraints.starts_apart import StartsApart
from dueline.reference.kinds import CONSTRAINTS, ROOM, Room


@CONSTRAINTS.enter(StartsApart)
def add(cp, record):
    first, second, both_run = (
        cp.starts[record.first],
        cp.starts[record.second],
        cp.when(record.first, record.second),
    )
    first_leads = cp.model.new_bool_var("")
    cp.model.add(second >= first + record.gap).only_enforce_if([first_leads, *both_run])
    cp.model.add(first >= second + record.gap).only_enforce_if([~first_leads, *both_run])


@ROOM.enter(StartsApart)
def room(model, record):
    return Room(in_all=record.gap)
