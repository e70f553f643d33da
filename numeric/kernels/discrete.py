"""Discrete."""
