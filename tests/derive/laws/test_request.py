"""What a user may ask for, and the errors for what they may not."""

import pytest
import sympy as sp

import derive
from codegen import functions as fn
from derive import InputError
from derive.laws import names
from derive.laws.request import descendant_of
from derive.notation.formula import t
from derive.writeup.latex import latex


@pytest.mark.parametrize(
    ("request_", "words"),
    [
        ({"parent": "weibul"}, "nearest are: weibull"),
        ({"parent": "weibull", "by": "powr"}, "no construction"),
        ({"parent": "weibull", "pdf": "exp(-t)"}, "one parent"),
        ({"parent": "weibull", "by": "none", "u": "t"}, "only one of"),
        ({"parent": "weibull", "ranges": {"shape": "real"}}, "already set"),
        ({"parent": "defective-weibull"}, "never fail"),
        ({"parent": "log-weibull"}, "below zero"),
        ({"parent": "series(weibull, geometric)"}, "discrete"),
        ({"parent": "seires(weibull, gamma)"}, "series"),
        ({"pdf": "exp(-2*t)"}, "total probability is 0.5"),
        ({"pdf": "(2 - t)*exp(-t)"}, "negative at t = 2"),
        ({"pdf": "1/(1 + t)"}, "infinite"),
        ({"survival": "1 - exp(-t)"}, "rises at t ="),
        ({"survival": "exp(-t)/2"}, "0.5"),
        ({"survival": "(1 + exp(-t))/2"}, "total probability is 0.5"),
        ({"cdf": "t"}, "above 1 at t ="),
        ({"hazard": "1/t"}, "infinite"),
        ({"hazard": "exp(-t)"}, "total probability is 0.632"),
        ({"hazard": "2 + sin(t)"}, "oscillates"),
        ({"hazard": "(2 + sin(1/(1 - t)))/(1 - t)", "support": "0, 1"}, "oscillates"),
        ({"survival": "exp(-at)"}, "does not depend on t"),
        ({"survival": "e^{-ax^b}"}, "LaTeX only if it has a backslash"),
        ({"survival": r"e^{-\lambda y}"}, "name its letter in an opening"),
        ({"survival": "exp(-xi*t)"}, "xi cannot name"),
        ({"survival": "exp(-a*t)", "ranges": {"b": "real"}}, "parameters are: a"),
        ({"survival": "exp(-a*t)", "typical": {"a": (-1, 2)}}, "inside its range"),
        ({"survival": "exp(-t)", "name": "../up"}, "cannot name a model"),
        ({"survival": "exp(-t)", "name": "math", "by": "none"}, "cannot name a module"),
        ({"parent": "exponential", "u": "1 + t"}, "tends to 1"),
        ({"parent": "exponential", "u": "t*exp(-t)"}, "falls at t ="),
        ({"parent": "exponential", "v": "t"}, "rises at t ="),
    ],
)
def test_bad_input_names_its_cause(request_, words):
    with pytest.raises(InputError, match=words):
        derive.derive(**request_)


def test_rules_match_the_form_and_not_the_name():
    typed = descendant_of(hazard="α*λ*t^(α - 1)", name="mine")
    assert typed.name == "lambda-mine"
    assert typed.closed
    assert typed.computing_forms["pdf"].has(fn.expint)


@pytest.mark.parametrize("parent", ["log-logistic", "burr-xii", "inverse-weibull", "lognormal", "generalized-gamma"])
def test_closed_forms(parent):
    assert descendant_of(parent).closed


def test_a_report_does_not_wait_on_an_integral_that_is_a_number():
    d = descendant_of(cumhazard="(1 + t)^t - 1", by="none")
    assert r"\int" in latex(d.variance, {})


def test_a_sympy_expression_is_a_parent():
    time, rate = sp.symbols("t rate")
    parent = descendant_of(survival=sp.exp(-rate * time), name="mine").parent
    assert parent.hazard == parent.parameters[0].symbol


@pytest.mark.parametrize("name", names.entries())
def test_a_catalog_entry_has_a_source_and_answers_to_its_aliases(name):
    entry = names.entries()[name]
    assert entry["source"]
    assert {names.split(f"lambda-{alias}") for alias in [name, *entry.get("aliases", ())]} == {(name, "power")}


FILE = '[mine]\nsurvival = "exp(-α*t)"\ntypical = { "α" = [1, 2] }\nsource = "Me"\n'


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")])
def test_a_toml_file(tmp_path, encoding, newline):
    (tmp_path / "a b.toml").write_text(FILE, encoding=encoding, newline=newline)
    d = descendant_of(tmp_path / "a b.toml")
    (alpha,) = d.parent.parameters
    assert (d.name, alpha.typical, d.parent.survival) == ("lambda-mine", (1, 2), sp.exp(-alpha.symbol * t))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "a table for each parent"),
        ("[mine]\nsurvival = exp(-t)", "line 2"),
        (FILE.replace("survival", "survial"), "Did you mean survival"),
        (FILE + 'pdf = "exp(-t)"', "exactly one"),
        (FILE + FILE.replace("mine", "other"), "Choose one with --name"),
        (FILE.replace("mine", '"../up"'), "cannot name a model"),
        ('[loop]\ncombination = "series(loop, weibull)"', "no parent called"),
    ],
)
def test_a_bad_toml_file(tmp_path, text, words):
    (tmp_path / "bad.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=words):
        descendant_of(tmp_path / "bad.toml")
