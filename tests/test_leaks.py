import gc
import tracemalloc

import pytest

import dueline
from dueline import generators


@pytest.mark.parametrize("model", [generators.job_shop(200, 5), generators.lateness_l(1000)])
def test_solving_again_and_again_holds_no_more_memory(model):
    """Vectors passed into compiled code once stayed for good: 8 kB and more for each of these solves."""
    held = []
    tracemalloc.start()
    try:
        for _ in range(4):
            dueline.solve(model, algorithm="dispatch" if len(model.machines) > 1 else "schrage")
            gc.collect()
            held.append(tracemalloc.get_traced_memory()[0])
    finally:
        tracemalloc.stop()
    assert held[-1] - held[1] < 8000
