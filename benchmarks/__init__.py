"""Benchmarks. Each is a module with `report(quick) -> str`; `python -m benchmarks` runs them."""
