"""Models, schedules and results, their checker, file formats and generators."""
