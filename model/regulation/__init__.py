"""Panel regressions of a network's supply quality on what its operator is paid."""
