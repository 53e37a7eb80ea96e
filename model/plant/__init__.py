"""What may be built: generators, a store and a load at one bus, with their costs and limits."""
