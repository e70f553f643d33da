"""The log-likelihood of life data, at many sets of parameters in one call."""
