"""The language of claims, and its judges."""
