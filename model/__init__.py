"""Pure computation, with no I/O. Internal."""
