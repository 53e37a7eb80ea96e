"""The design that is worth most, and the proof."""
