"""Heuristics: a first schedule by dispatching, and better ones by local search. They prove nothing."""
