"""One cache of generated models for the whole run, and the `model` fixture that reads it."""

import os
import shutil
import tempfile
from collections.abc import Callable
from types import ModuleType

import pytest
from hypothesis.internal.conjecture import providers

from derive import models


def pytest_configure(config: pytest.Config) -> None:
    # Hypothesis also draws from the constants of whatever modules have been imported, which depends on the order of
    # the tests. Without them, a derandomized test tries the same values on every run.
    providers.is_local_module_file = lambda path: False
    if models.CACHE_VARIABLE not in os.environ:  # xdist workers and subprocesses inherit it
        folder = os.environ[models.CACHE_VARIABLE] = tempfile.mkdtemp(prefix="byparts-tests-")
        config.add_cleanup(lambda: shutil.rmtree(folder, ignore_errors=True))


@pytest.fixture(scope="session")
def model() -> Callable[[str], ModuleType]:
    """`model("lambda-weibull")` gives that generated module."""
    return models.load
