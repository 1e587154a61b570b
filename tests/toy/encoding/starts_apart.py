from dueline.engine.literals import negated
from dueline.instances.constraints.starts_apart import StartsApart
from dueline.search.encoding.posting import CONSTRAINTS


@CONSTRAINTS.enter(StartsApart)
def post(posting, record):
    tasks, (a, b) = posting.tasks, (record.first, record.second)
    both_run, a_first = tasks.both(tasks.presence[a], tasks.presence[b]), tasks.new_decision()
    tasks.separate(tasks.start[a], tasks.start[b], record.gap, tasks.both(both_run, a_first))
    tasks.separate(tasks.start[b], tasks.start[a], record.gap, tasks.both(both_run, negated(a_first)))
