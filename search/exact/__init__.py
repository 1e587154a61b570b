"""The search that proves: clause learning, and the bound it starts from."""
