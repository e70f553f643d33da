"""Derive lifetime distributions by parts, verify them, and generate their code.

Names load on first use, so that a command that needs no SymPy never imports it.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
