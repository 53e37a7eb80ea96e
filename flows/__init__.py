"""The pipeline's steps and their wiring. Internal."""
