"""Proofs of shapes and inequalities, for all parameters in a region. Z3 decides the algebra."""
