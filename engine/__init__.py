"""The domain store, its propagation loop and clause learning. It knows nothing of machines."""
