"""Text to expressions: the safe parser, and parameters with their ranges."""
