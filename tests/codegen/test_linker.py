"""What is copied into a module, and what a programmer's tools make of the result."""

import ast
import subprocess
import sys
from dataclasses import replace

import pytest

from codegen import linker

SMALL = '''"""A user's words may hold a marker:
# <kernels>
"""

from __future__ import annotations

# <imports>

__all__ = ["half"]


def half():
    return _log1mexp(_LOG_HALF)


# <kernels>


HALF = half()
'''
USE = """
from typing import assert_type

import numpy as np
from numpy.typing import NDArray

import generated as law

Array = NDArray[np.float64]
times = np.linspace(0, 1, 5)
assert_type(law.sf(1, shape=2, xi=0.5), float)
assert_type(law.ppf(np.float64(0.5), shape=2.0, scale=3, xi=0.5), float)
assert_type(law.sf(times, shape=2, xi=0.5), Array)
assert_type(law.sf([1, 2], shape=2, xi=0.5), Array)
assert_type(law.mean(shape=times, xi=0.5), Array)
assert_type(law.rvs(shape=2, xi=0.5), float)
assert_type(law.rvs(3, shape=2, xi=0.5, rng=1), Array)
assert_type(law.gradient("logsf", 1, shape=2, xi=0.5), dict[str, float])
assert_type(law.gradient("logsf", times, shape=2, xi=0.5), dict[str, Array])
"""


def test_only_what_is_reached_is_copied():
    text, namespace = linker.linked(SMALL), {}
    exec(text, namespace)
    assert namespace["HALF"] == pytest.approx(-0.693147180559945)
    assert [node.name for node in ast.parse(text).body if isinstance(node, ast.FunctionDef)] == ["half", "_log1mexp"]
    assert "scipy" not in text
    assert linker.own_part(text) == SMALL


def test_no_two_kernel_files_define_one_name():
    definitions = [definition for file in linker._library().values() for definition in file.definitions]
    linker._refuse_clashes(definitions)
    twin = replace(definitions[0], file="other")
    with pytest.raises(NameError, match=r"in both \w+\.py and other\.py"):
        linker._refuse_clashes([*definitions, twin])


def test_linking_does_not_import_sympy():
    code = f"import sys; from codegen.linker import linked; linked({SMALL!r}); assert 'sympy' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_module_is_its_own_part_linked(model):
    source = model("lambda-weibull").__source__
    assert linker.linked(linker.own_part(source)) == source
    for unreachable in ("_Steps", "_LogNumber", "_IntegratedLaw", "_NormalForm", "_log_gamma_tails"):
        assert unreachable not in source
    assert len(source.splitlines()) <= 2200


@pytest.mark.slow
def test_a_type_checker_knows_scalars_from_arrays(model, tmp_path):
    (tmp_path / "generated.py").write_text(model("lambda-weibull").__source__, "utf-8")
    (tmp_path / "use.py").write_text(USE, "utf-8")
    command = [sys.executable, "-m", "mypy", "--strict", "use.py", "generated.py"]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert ran.returncode == 0, ran.stdout
