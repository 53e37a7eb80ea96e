"""What energy is worth: on the market, or on a retail bill."""
