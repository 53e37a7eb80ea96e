"""The steps of the pipeline: plain functions that take and return lake keys."""
