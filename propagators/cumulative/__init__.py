"""Rules for tasks that share a resource of limited capacity."""
