"""The plain-text layouts of published benchmark sets."""
