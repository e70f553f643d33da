"""SymPy expressions in, module text out."""
