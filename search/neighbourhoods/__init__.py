"""Large-neighbourhood search: keep most of a schedule, and let the engine solve the rest."""
