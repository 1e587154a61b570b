"""Job shops, flexible or not, under makespan or maximum lateness."""
