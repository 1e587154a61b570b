"""The bounds and their trail, against a stack of dicts and a list of every state."""

from random import Random

import pytest

from dueline.engine.domains import DECISION, EVENT_SIZE, ROOT_FACT, Domains
from dueline.engine.literals import at_least, at_most, mirror, mirror_value, negation, negation_value


def ranges(domains, variables):
    return {x: (domains.lower[x], domains.upper(x)) for x in variables}


@pytest.mark.parametrize("seed", range(20))
def test_bounds_levels_and_the_past_equal_a_stack_of_dicts(seed):
    random, domains = Random(seed), Domains()
    variables = [domains.new_variable(-200, 200) for _ in range(4)]
    levels = [dict.fromkeys(variables, (-200, 200))]
    past, events_at_level = [], []  # the state before each event
    for _ in range(400):
        move = random.random()
        if move < 0.1:
            domains.open_level()
            levels.append(dict(levels[-1]))
            events_at_level.append(len(past))
        elif move < 0.12 and events_at_level:
            level = random.randrange(len(events_at_level))
            domains.undo_to(level)
            del levels[level + 1 :], past[events_at_level[level] :], events_at_level[level:]
        else:
            x, state = random.choice(variables), levels[-1]
            (low, high), step = state[x], random.choice((-1, 0, 1, 2, 3, state[x][1] - state[x][0] + 1))
            if random.random() < 0.5:
                wanted, accepted = (max(low, low + step), high), domains.raise_to(x, low + step, DECISION)
            else:
                wanted, accepted = (low, min(high, high - step)), domains.lower_to(x, high - step, DECISION)
            assert accepted == (wanted[0] <= wanted[1])
            if accepted and wanted != state[x]:
                past.append(dict(state))
                state[x] = wanted
        assert ranges(domains, variables) == levels[-1]
        assert (domains.level, domains.size) == (len(levels) - 1, len(past) * EVENT_SIZE)
        if past:
            check_the_past(domains, [*past, levels[-1]], random.choice(variables), random)


def check_the_past(domains, states, x, random):
    moment = random.randrange(len(states))
    event = moment * EVENT_SIZE
    assert (domains.bound_before(x, event), domains.upper_before(x, event)) == states[moment][x]
    if states[-1][x][0] > states[0][x][0]:
        value = random.randint(states[0][x][0] + 1, states[-1][x][0])
        last_without = max(at for at, state in enumerate(states) if state[x][0] < value)
        assert domains.event_of(x, value) == last_without * EVENT_SIZE


@pytest.mark.parametrize("value", range(-2, 7))
def test_the_helpers_mean_what_they_say(value):
    domains = Domains()
    x = domains.new_variable(0, 4)
    assert domains.is_open(x, value) == (0 < value <= 4)
    assert domains.is_refuted(x, value) == (value > 4)
    for number in range(5):
        point = {x: number, mirror(x): mirror_value(number)}
        literals = [at_least(x, value), at_most(x, value), negation(at_most(x, value))]
        literals.append((mirror(x), negation_value(value)))
        truths = [point[view] >= least for view, least in literals]
        assert truths == [number >= value, number <= value, number > value, number < value]


def test_a_reason_leaves_out_what_holds_at_the_root_and_statements_are_undone():
    domains = Domains()
    x = domains.new_variable(0, 9)
    domains.raise_to(x, 3, ROOT_FACT)
    domains.settle_root()
    domains.open_level()
    domains.raise_to(x, 5, DECISION)
    hint = domains.begin_statement()
    for value in (3, 4):
        domains.state(hint, x, value)
    domains.recall_statement(hint)
    assert domains.reason.pairs(0) == [(x, 4)]
    domains.undo_to(0)
    assert (domains.lower[x], domains.notes.size) == (3, 0)
