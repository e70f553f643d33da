"""The command in a module's header asks for the same law again."""

import shlex

import pytest
import sympy as sp

from derive.cli import app
from derive.laws.request import descendant_of


@pytest.mark.parametrize(
    "asked",
    [
        {"parent": "lambda-weibull"},
        {"parent": "lambda-exponential", "by": "cdf-power"},
        {"parent": "weibull", "generator": "G^a", "typical": {"a": (1, 3)}, "by": "none", "name": "mine"},
        {"parent": "exponential", "u": "t^k"},
        {"cdf": "F(x) = \\Phi(x -\n \\mu)", "support": "-inf, inf", "ranges": {"mu": "real"}, "by": "none"},
        {"survival": sp.exp(-(sp.Symbol("t") ** 2)), "support": (0, sp.oo)},
    ],
)
def test_the_command_gives_the_same_descendant(asked):
    first = descendant_of(**asked)
    _, bound, _ = app.parse_args(shlex.split(first.command)[1:])
    bound.apply_defaults()
    again = descendant_of(bound.arguments["parent"], **bound.arguments["request"].keywords())
    assert (again.name, again.parameters, again.command) == (first.name, first.parameters, first.command)
    assert str(again.survival) == str(first.survival)


def test_a_file_is_named_without_its_folder(tmp_path):
    (tmp_path / "my law.toml").write_text('[mine]\nsurvival = "exp(-t)"')
    assert descendant_of(tmp_path / "my law.toml", by="none").command == "derive 'my law.toml' --by none"
