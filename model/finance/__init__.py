"""From revenue and costs to cash flows and returns."""
