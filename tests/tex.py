"""Running pdfTeX. CI sets BYPARTS_REQUIRE_TEX, so that it cannot skip."""

import os
import shutil
import subprocess

import pytest


def compiled(path):
    """The log of pdfTeX, which must succeed."""
    if not shutil.which("pdflatex") and not os.environ.get("BYPARTS_REQUIRE_TEX"):
        pytest.skip("pdflatex is not installed")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", path.name]
    ran = subprocess.run(command, cwd=path.parent, capture_output=True, text=True, errors="replace", check=False)
    assert ran.returncode == 0, ran.stdout[-2000:]
    return ran.stdout
