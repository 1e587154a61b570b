"""The algorithms that take every model."""

from dueline.search.algorithm import Algorithm, Form, Promise
from dueline.search.encoding.posting import refusal
from dueline.search.portfolio.auto import solve_auto, solve_exactly

ALGORITHMS = (
    Algorithm(
        name="auto",
        summary="the fastest combination for the model's class",
        problem="any model",
        promise=Promise.EXACT,
        refusal=refusal,
        solve=solve_auto,
        takes_branching=True,
        reads=Form.CORE,
    ),
    Algorithm(
        name="learning",
        summary="clause learning alone, without local search",
        problem="any model",
        promise=Promise.EXACT,
        refusal=refusal,
        solve=solve_exactly,
        takes_branching=True,
        reads=Form.CORE,
    ),
)
