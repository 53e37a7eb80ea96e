"""The model's arrays and results as rows of the lake's tables."""
