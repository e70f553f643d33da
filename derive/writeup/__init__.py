"""A derivation in words and formulas: terminal, docstring, Markdown and LaTeX."""
