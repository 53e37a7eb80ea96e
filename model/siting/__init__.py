"""Tables of modules on real land: how many fit, and where."""
