"""Why a model has no schedule, and why no schedule beats an optimum."""

from dueline.search.explain.explanation import with_explanation

__all__ = ["with_explanation"]
