"""A page of verdicts, for the authors of a paper."""
