"""How a plant of given size runs, and what one more unit of each size would earn."""
