"""What is reported about a design, and the side questions that put it in context."""
