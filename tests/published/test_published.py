"""Five published laws, each from its LaTeX to its claims and a fit. Their densities are typed again here, in NumPy."""

import tomllib
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize

import derive
import numeric
from numeric import datasets

pytestmark = pytest.mark.slow
FILE = Path(__file__).with_name("laws.toml")
TABLES = tomllib.loads(FILE.read_text("utf-8"))


def lindley(x, θ):
    return θ**2 / (1 + θ) * (1 + x) * np.exp(-θ * x)


def generalized_lindley(x, α, λ):
    return α * lindley(x, λ) * (1 - (1 + λ * x / (1 + λ)) * np.exp(-λ * x)) ** (α - 1)


def muth(x, α):
    return (np.exp(α * x) - α) * np.exp(α * x - np.expm1(α * x) / α)


def power_muth(x, α, β):
    z = (x / β) ** α
    return α * z / x * np.expm1(z) * np.exp(z - np.expm1(z))


def chen_poisson(x, γ, λ, φ):
    chen = np.exp(-λ * np.expm1(x**γ))
    return φ * np.exp(-φ * chen) / -np.expm1(-φ) * chen * λ * γ * x ** (γ - 1) * np.exp(x**γ)


LAWS = {
    "lindley": (lindley, {"θ": 1.0}),
    "generalized-lindley": (generalized_lindley, {"α": 1.0, "λ": 1.0}),
    "muth": (muth, {"α": 0.5}),
    "power-muth": (power_muth, {"α": 1.0, "β": 1.0}),
    "chen-poisson": (chen_poisson, {"γ": 0.8, "λ": 0.3, "φ": 1.0}),
}


@pytest.mark.parametrize("name", TABLES)
def test_each_claim_holds(name):
    verdicts = derive.check_file(FILE, name=name, by="none")
    assert len(verdicts) == len(TABLES[name]["claims"])
    assert [verdict for verdict in verdicts if not verdict] == []


@pytest.mark.parametrize("name", TABLES)
def test_the_fit_reaches_the_maximum_of_the_published_density(name, tmp_path):
    pdf, start = LAWS[name]
    lives = datasets.load("electrical").lower
    lives = lives / lives.mean()  # Muth's law has a mean of 1
    path = derive.derive(FILE, name=name, by="none").write(tmp_path, tex=True)
    fit = numeric.fit(derive.load(path), lives)

    def cost(values):
        with np.errstate(all="ignore"):
            return np.nan_to_num(-np.log(pdf(lives, *values)).sum(), nan=np.inf)

    bounds = [(1e-9, 1)] if name == "muth" else None
    peak = optimize.minimize(cost, list(start.values()), method="Nelder-Mead", bounds=bounds, tol=1e-10)
    assert fit.loglik >= -peak.fun - 1e-5
    assert not fit.warnings  # such as that rounding error has no bound
    assert fit.loglik == pytest.approx(-cost([fit.estimates[one] for one in start]), abs=1e-5)
