"""Where a printed figure differs from ours, ours is worked out again here without the workbench."""

import numpy as np
import pytest
from mpmath import mp
from scipy import optimize, stats

from numeric import datasets
from paper_checks.claims import Effort, decide
from paper_checks.sources import SOURCES
from paper_checks.sources.baker.examples import fitted


def evidence(source: str, text: str) -> str:
    (claim,) = (claim for claim in SOURCES[source].claims if claim.text.endswith(text))
    return decide(claim, Effort()).evidence


def times(table: str) -> np.ndarray:
    data = datasets.load(table)
    return data.upper.repeat(data.count.astype(int))


@pytest.mark.parametrize("table", ["generators", "aluminium_coupons"])
def test_the_lambda_weibull_fit_is_a_maximum_with_these_errors(table: str) -> None:
    def loglik(values: np.ndarray) -> float:
        shape, scale, xi = map(float, values)
        terms = (
            (t / scale) ** (1 / xi) / (t * xi) * mp.gammainc(1 - 1 / (shape * xi), (t / scale) ** shape)
            for t in times(table).tolist()
        )
        return float(mp.fsum(map(mp.log, terms)))

    fit = fitted(table)
    best = np.array([fit.estimates[name] for name in ("shape", "scale", "xi")])
    steps = np.diag(2e-4 * best)
    curvature = np.zeros((3, 3))
    for i, j in zip(*np.triu_indices(3), strict=True):
        corners = (a * b * loglik(best + a * steps[i] + b * steps[j]) for a in (1, -1) for b in (1, -1))
        curvature[i, j] = curvature[j, i] = -sum(corners) / 4
    slope = np.array([loglik(best + step) - loglik(best - step) for step in steps]) / 2
    assert fit.loglik == pytest.approx(loglik(best), abs=1e-8)
    assert slope @ np.linalg.solve(curvature, slope) < 1e-8
    assert fit.standard_errors["xi"] == pytest.approx(steps[2, 2] * np.linalg.inv(curvature)[2, 2] ** 0.5, rel=1e-4)


def test_the_generalized_gamma_on_the_electrical_data() -> None:
    x = times("electrical")
    rival = stats.gengamma.logpdf(x, *stats.gengamma.fit(x, 0.5, 1.5, scale=x.mean(), floc=0)).sum()
    assert evidence("baker", ": -0.8") == f"we find {fitted('electrical').loglik - rival:.3f}"


def test_the_weibull_shape_of_the_coupons() -> None:
    assert evidence("baker", "4.047") == f"we find {stats.weibull_min.fit(times('aluminium_coupons'), floc=0)[0]:.3f}"


def test_the_transceiver_fit() -> None:
    x = times("transceiver")

    def score(values: np.ndarray) -> list[float]:
        α, β, λ = values
        w = 1 + λ * x**β
        shared = x**β / w * (α - 1 - α * w**α)
        return [
            np.mean(e) for e in (1 / α + np.log(w) * (1 - w**α), 1 / β + np.log(x) * (1 + λ * shared), 1 / λ + shared)
        ]

    root = optimize.fsolve(score, [0.1226, 3.3643, 12.4828], xtol=1e-12)
    assert evidence("dimitrakopoulou", "12.4828") == "we find " + ", ".join(f"{value:.4f}" for value in root)


def test_the_flattest_inverse_weibull() -> None:
    def peakedness(shape: float) -> float:
        z = mp.findroot(lambda z: z / -mp.expm1(-z) - 1 - 1 / shape, 1)
        return mp.gamma(1 - 1 / shape) * shape * z ** (1 + 1 / shape) / mp.expm1(z)

    least = mp.findroot(lambda shape: mp.diff(peakedness, shape), 1.9)
    assert evidence("jiang", "1.9379") == f"we find {float(least):.4f}"
