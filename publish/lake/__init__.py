"""Where runs are kept: the store, its files, commits and history."""
