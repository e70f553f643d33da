"""One cache of generated models for the whole run, and the `model` fixture that reads it."""

import os
import shutil
import tempfile
from collections.abc import Callable
from types import ModuleType

import pytest

from derive import models


def pytest_configure(config: pytest.Config) -> None:
    if models.CACHE_VARIABLE not in os.environ:  # xdist workers and subprocesses inherit it
        folder = os.environ[models.CACHE_VARIABLE] = tempfile.mkdtemp(prefix="byparts-tests-")
        config.add_cleanup(lambda: shutil.rmtree(folder, ignore_errors=True))


@pytest.fixture(scope="session")
def model() -> Callable[[str], ModuleType]:
    """`model("lambda-weibull")` gives that generated module."""
    return models.load
