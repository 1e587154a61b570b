"""From a model to a schedule: exact searches, local search and workers."""
