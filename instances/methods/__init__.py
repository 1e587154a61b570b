"""Methods of `Model`, one topic to a file."""
