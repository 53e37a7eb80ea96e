"""Speed, memory and accuracy beside other tools. Run with `python -m benchmarks`."""
