"""Optional libraries. CI sets BYPARTS_REQUIRE_EXTRAS, so that their tests cannot skip there."""

import importlib
import os

import pytest


def optional(library):
    return (importlib.import_module if os.environ.get("BYPARTS_REQUIRE_EXTRAS") else pytest.importorskip)(library)
