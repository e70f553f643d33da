"""Functions, integrals and sums in Arb's ball arithmetic, where each value comes with a bound on its error."""
