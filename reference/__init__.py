"""All that touches OR-Tools. It judges the engine, so it shares no solving code with it."""
