"""Engineers' files to life data."""
