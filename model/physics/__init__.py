"""From weather to power per kWp."""
