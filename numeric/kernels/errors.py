"""A value is right, or the call raises one of these."""

MOST_ERROR = 1e-9  # for a bound, which is several times the error itself


class NoDistributionError(ValueError):
    """Parameters within their ranges make no distribution."""


class VanishingError(NoDistributionError):
    """The formulas give no mass at all. They may yet be 0/0 here, and have a limit that is a distribution."""


class CancellationError(ArithmeticError):
    """The formulas lose too many digits at these parameters."""
