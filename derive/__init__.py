"""Derive lifetime distributions by parts, verify them, and generate their code."""
