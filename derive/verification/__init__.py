"""Proofs, and checks of the formulas and of the code against the reference."""
