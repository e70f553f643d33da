"""The true values that claims are judged against, in Arb's ball arithmetic: each comes with a bound on its error."""
