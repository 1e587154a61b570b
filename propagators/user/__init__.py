"""What serves users' rules: their base class, the store as they see it, and their door to the engine."""
