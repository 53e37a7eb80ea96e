"""The lake's tables and their columns."""
