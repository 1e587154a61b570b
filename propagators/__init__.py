"""Filtering rules, one a file."""
