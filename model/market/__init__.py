"""Clearing a day-ahead auction again from its offers and bids."""
