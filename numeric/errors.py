"""The two ways a request can end without a result. The command line maps each to an exit status."""


class InputError(ValueError):
    """The input is wrong (exit status 2). The message names the cause and the remedy."""


class NoAnswerError(ArithmeticError):
    """The input is sound and the answer is no: a check failed, or no estimate exists (exit status 1)."""
