"""Derive lifetime distributions by parts, verify them, and generate their code.

Names load on first use, so that a command that needs no SymPy never imports it.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from derive.claims import Verdict, check
    from derive.derivation import Derivation, derive
    from derive.models import load
    from derive.verify import VerificationError
    from numeric.errors import InputError

__all__ = ["Derivation", "InputError", "Verdict", "VerificationError", "check", "derive", "load"]
_HOMES = {
    "Derivation": "derive.derivation",
    "InputError": "numeric.errors",
    "Verdict": "derive.claims",
    "VerificationError": "derive.verify",
    "check": "derive.claims",
    "derive": "derive.derivation",
    "load": "derive.models",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'derive' has no attribute {name!r}")
    return getattr(importlib.import_module(_HOMES[name]), name)
