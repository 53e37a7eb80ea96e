"""The outside world in: studies, weather and prices. Internal."""
