from random import Random

import dueline


def test_the_checker_agrees_with_a_list_of_the_instants_that_are_down():
    random, accepted = Random(0), 0
    for _ in range(2000):
        model, down = dueline.Model(), set()
        machine = model.add_machine("M")
        for _ in range(random.randint(1, 4)):
            start, length = random.randint(0, 30), random.randint(1, 8)
            every = random.choice([None, None, 10, 15])
            model.add_break(machine, start, start + length, every=every)
            down.update(t + k for t in range(start, 100, every or 100) for k in range(length))
        start, length, pauses = random.randint(0, 40), random.randint(1, 20), random.random() < 0.7
        work = sum(time not in down for time in range(start, start + length))
        duration = max(1, work + random.choice([0, 0, 1]))
        model.add_task("a", duration, machine, pauses=pauses)
        allowed = work == duration and not down & {start, start + length - 1} and (pauses or work == length)
        schedule = dueline.Schedule(model, [start], [start + length], [0])
        assert (not dueline.check(model, schedule)) == allowed
        accepted += allowed
    assert accepted > 200
