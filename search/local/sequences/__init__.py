"""One local search for all models: moves on the sequences of the machines, timed incrementally."""
