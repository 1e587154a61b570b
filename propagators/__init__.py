"""Filtering rules, one a file, and the base class for users' rules."""
