"""The page that `derive fit --report` writes."""
