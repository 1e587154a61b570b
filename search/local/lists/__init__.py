"""Schedules for any model, built by placing the tasks of a list in turn."""
