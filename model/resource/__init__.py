"""From weather to the output of each candidate."""
