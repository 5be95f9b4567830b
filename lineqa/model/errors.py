"""What lineqa raises, besides a plain ValueError for bad input."""


class SolverError(RuntimeError):
    """A method did not converge, or its answer failed its own check."""


class TooLargeError(ValueError):
    """The line is past the limits of the chosen method. The message names one that will work."""
