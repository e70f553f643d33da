"""A paper's properties: claims with free variables, double series, and a whole file with its page."""

import json
import re

import pytest

import derive
from derive.cli import main

FREE = {"r": "(1, inf)", "p": "(0, 1)", "s2": "(0, inf)", "n": "1..30", "i": "1..30"}
# Of the exponential law, each with a slip.
PROPERTIES = {
    "renyi": ("log(integral(pdf(x)^r, x, 0, inf))/(1 - r) = log(s) + log(r)/(r - 1)", "(r - 1)", "r"),
    "lorenz": ("integral(x*pdf(x), x, 0, quantile(p))/mean = p + (1 - p)*log(1 - p)", "p +", "p -"),
    "bonferroni": ("integral(x*pdf(x), x, 0, quantile(p))/(p*mean) = 1 + (1 - p)*log(1 - p)/p", ")/p", ")"),
    "incomplete": ("integral(x^n*pdf(x), x, 0, t) = s^n*lowergamma(n + 1, t/s)", "n + 1", "min(n, 20) + 1"),
    "shortfall": ("integral(x*pdf(x), x, quantile(p), inf)/(1 - p) = s*(1 - log(1 - p))", "log(1 - p)", "log(p)"),
    "order": (
        "integral(x*pdf(x)*cdf(x)^(i - 1)*survival(x)^(n - i), x, 0, inf)/beta(i, n - i + 1)"
        " = s*sum(1/j, j, n - i + 1, n) if i <= n",
        "j, n - i + 1",
        "j, i",
    ),
    "stress-strength": ("integral(pdf(x)*cdf(x, s=s2), x, 0, inf) = s/(s + s2)", "= s/", "= s2/"),
    "stochastic order": ("survival(t, s=s2) >= survival(t) if s2 > s", "s2 > s", "s2 > 0.9*s"),
}


def check(claim):
    return derive.check(survival="exp(-t/s)", by="none", claim=claim, free=FREE)


@pytest.mark.slow
@pytest.mark.parametrize("name", PROPERTIES)
def test_a_property_holds_and_its_mutant_does_not(name):
    claim, *slip = PROPERTIES[name]
    assert check(claim)
    assert check(claim.replace(*slip)).status == "false"


def test_a_whole_variable_takes_only_whole_values():
    assert check("cos(pi*n)^2 = 1")
    assert check("cos(pi*r)^2 = 1").status == "false"


KUMARASWAMY = {"cdf": "1 - (1 - (1 - exp(-t))^a)^b", "by": "none"}
MEAN = r"\mu = ab\sum_{i=0}^\infty\sum_{j=0}^\infty \frac{(-1)^{i+j}}{(j+1)^2}\binom{b-1}{i}\binom{a(i+1)-1}{j}"


def test_a_double_series_says_its_digits():
    verdict = derive.check(claim=MEAN, fix={"a": 1.3, "b": 0.7}, **KUMARASWAMY)
    assert verdict.status == "checked"
    assert 6 <= int(re.search(r"(\d+) digits", verdict.detail)[1]) < 20


@pytest.mark.slow
@pytest.mark.parametrize(
    ("claim", "statuses"),
    [
        (MEAN, ["checked"]),
        (MEAN + " if a = 0.04, b = 0.8", ["checked", "undecided"]),  # its first terms point to a wrong sum
        (MEAN.replace("(j+1)^2", "(j+1)^3"), ["false"]),
        (MEAN.replace("j=0", "j=1"), ["false"]),
        (MEAN.replace("ab", "1.00001ab"), ["false"]),
    ],
)
def test_a_double_series(claim, statuses):
    assert derive.check(claim=claim, **KUMARASWAMY).status in statuses


@pytest.mark.slow
def test_a_double_series_that_diverges_in_part_of_the_range():
    claim = "mean = a*sum((k + 1)*(1 - a)^k*sum((-1)^i*binomial(k, i)/(i + 1)^2, i, 0, k), k, 0, inf)"
    law = {"cdf": "a*(1 - exp(-t))/(1 - (1 - a)*(1 - exp(-t)))", "by": "none"}
    assert derive.check(claim=claim, fix={"a": 1.7}, **law)
    assert "diverges" in derive.check(claim=claim, **law).detail


PAPER = r"""
[law]
pdf = 'f(x;\theta) = \theta e^{-\theta x}'
let = {'\nu' = "variance"}
free = {n = "1..5"}
claims = [
    '\mu_n^{\prime} = \frac{n!}{\theta^n}',
    'mean = <script>alert(1)</script>',
    '\nu = E(X)^2 = \frac{2}{\theta^2}',
]
"""


def test_a_paper_ends_with_a_count_and_a_page(tmp_path, capsys):
    paper, page = tmp_path / "paper.toml", tmp_path / "page.html"
    paper.write_text(PAPER)
    assert main(["check", str(paper), "--report", str(page)]) == 2
    assert capsys.readouterr().out.endswith("3 claims: 1 proved, 1 false, 1 unread.\n")
    first, second, third = page.read_text("utf-8").split("<section")[1:]
    assert [part.count("<img") for part in (first, second, third)] == [1, 0, 3]
    assert ("<script" in second, "&lt;script" in second) == (False, True)
    assert "right formula is <code>θ^(-2)" in third
    assert main(["check", str(paper), "--report", str(paper)]) == 2
    assert paper.read_text() == PAPER


def test_an_unread_claim_stops_no_other(capsys):
    assert main(["check", "exponential", "--by", "none", "--json", "--claim", "mean = k", "--claim", "mode = 1"]) == 2
    assert [one["status"] for one in json.loads(capsys.readouterr().out)] == ["unread", "false"]
