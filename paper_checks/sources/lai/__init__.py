"""Lai (2014), chapters 1 to 4, in the book's order."""

from paper_checks.sources.lai import combined, discrete, extended, transformed, weibull

CLAIMS = [*weibull.CLAIMS, *transformed.CLAIMS, *extended.CLAIMS, *combined.CLAIMS, *discrete.CLAIMS]
