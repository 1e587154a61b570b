import threading
from itertools import count

import pytest

from dueline.engine.limits import LimitReached, Limits
from dueline.reference import watch


def test_a_solver_that_listens_hands_back_its_answer_beside_the_cause():
    asked = threading.Event()
    answer, cause = watch.watched(lambda: asked.wait() and "so far", Limits(0).check, asked.set)
    assert (answer, type(cause)) == ("so far", LimitReached)


def test_a_solver_that_does_not_listen_is_left_behind_if_the_caller_allows_it():
    released = threading.Event()
    with pytest.raises(LimitReached):
        watch.watched(lambda: released.wait(), Limits(0).check, lambda: None, patience=0.02)
    released.set()


def test_ctrl_c_again_and_again_does_not_abandon_the_thread():
    released, presses, threads = threading.Event(), count(), threading.enumerate()

    def press():
        if next(presses) > 5:
            released.set()
        else:
            raise KeyboardInterrupt

    answer, cause = watch.watched(released.wait, press, press)
    assert answer and isinstance(cause, KeyboardInterrupt) and set(threading.enumerate()) <= set(threads)


def test_a_solvers_error_is_raised_in_the_callers_thread():
    with pytest.raises(ZeroDivisionError):
        watch.watched(lambda: 1 / 0, Limits().check, lambda: None)
