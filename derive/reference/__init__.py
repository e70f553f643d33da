"""A law at one set of parameters, in Arb's ball arithmetic: the true values for verification and for claims."""
