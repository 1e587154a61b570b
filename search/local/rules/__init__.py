"""Dispatching that searches: over the constants of one rule, and then over a bias for each job."""
