"""Rules for tasks that run one at a time. Each is written for one direction of time and then mirrored."""
