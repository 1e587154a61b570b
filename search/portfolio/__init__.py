"""`auto`: the searches that take turns, and how they share the work."""
