"""Where a claim is tried, and what the trials add up to."""
