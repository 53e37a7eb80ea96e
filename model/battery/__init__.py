"""The battery: its exact dispatch, and its place in the plant."""
