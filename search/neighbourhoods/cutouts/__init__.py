"""Neighbourhoods as small models: a few tasks and their boundary are cut out, solved, and put back."""
