"""Baker (2019), in the paper's order."""

from paper_checks.sources.baker import distributions, examples, method, resampling

CLAIMS = [*method.CLAIMS, *distributions.CLAIMS, *examples.CLAIMS, *resampling.CLAIMS, *distributions.CLOSING]
