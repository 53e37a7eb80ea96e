"""A site behind its meter: its load, its bill and its incentives."""
