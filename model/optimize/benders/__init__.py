"""Benders decomposition: a master MIP for the design, and cuts from its dispatch."""
