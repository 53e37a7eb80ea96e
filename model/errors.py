"""The errors that users see."""


class InputError(ValueError):
    """Bad input. The message names the file, the place and the fix."""


class OverlapError(InputError):
    """Two values for one time."""


class NoOptimumError(InputError):
    """A valid study that has no best design."""

    status: str


class InfeasibleError(NoOptimumError):
    """No design meets every limit."""

    status = "infeasible"


class UnboundedError(NoOptimumError):
    """A larger plant is always worth more."""

    status = "unbounded"


class SolverError(RuntimeError):
    """The solver failed, or its answer did not survive recomputation."""


# What reaches the user as a message. Any other error is a bug, and keeps its traceback.
EXPLAINED = (InputError, RuntimeError, OSError, MemoryError)
