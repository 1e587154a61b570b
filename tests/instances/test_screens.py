from itertools import combinations

from hypothesis import given, settings
from hypothesis import strategies as st

from dueline.instances.screens import are_apart


@settings(max_examples=150)
@given(
    st.lists(st.tuples(st.integers(-20, 20), st.integers(0, 6)), max_size=5), st.sampled_from([1, 257, 2**50])
)
def test_the_screen_passes_exactly_the_positive_intervals_that_do_not_meet(spans, scale):
    starts, ends = (
        [start * scale for start, _ in spans],
        [(start + length) * scale for start, length in spans],
    )
    apart = all(a + p <= b or b + q <= a for (a, p), (b, q) in combinations(spans, 2))
    assert are_apart(starts, ends) == (apart and all(length for _, length in spans))


def test_times_beyond_64_bits_are_left_to_the_checker():
    assert not are_apart([0, 2**70], [1, 2**70 + 1])
