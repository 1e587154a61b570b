"""Dedicated algorithms from the literature, one folder a problem."""
