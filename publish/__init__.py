"""Results out: the lake and what is made from it. Internal."""
