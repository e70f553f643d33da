"""The search against brute force: SciPy's simplex from a grid of starts, on a likelihood written here."""

import itertools
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize, special, stats

import numeric
from numeric import LifeData, datasets
from numeric.inference.fitting import refit
from numeric.model import Model, module_from_source
from numeric.search.climb import ascent

STORED_MODULE = Path(__file__).parents[2] / "release" / "stored" / "lambda_weibull.py"

# Each parent's log survival at z = ln(t/scale), and a range for each shape. A descendant has T = X·exp(-xi·E).
PARENTS = {
    "weibull": (lambda z, shape: -np.exp(shape * z), {"shape": (0.5, 5)}),
    "lognormal": (lambda z, sigma: special.log_ndtr(-z / sigma), {"sigma": (0.2, 1.5)}),
    "log-logistic": (lambda z, shape: -np.logaddexp(0, shape * z), {"shape": (1, 8)}),
    "gamma": (lambda z, shape: np.log(special.gammaincc(shape, np.exp(z))), {"shape": (0.7, 9)}),
    "gompertz": (lambda z, a: -a * np.expm1(np.exp(z)), {"a": (0.02, 1)}),
    "burr-xii": (lambda z, shape, c: -c * np.logaddexp(0, shape * z), {"shape": (1, 6), "c": (0.4, 3)}),
    "exponentiated-weibull": (
        lambda z, shape, nu: np.log(-np.expm1(nu * np.log1p(-np.exp(-np.exp(shape * z))))),
        {"shape": (0.7, 4), "nu": (0.3, 4)},
    ),
}
WATCHING = "complete", "fixed length", "withdrawals", "inspections", "late entry"
CELLS = 1500


def sample(module, parent, number):
    rng = np.random.default_rng([number, list(PARENTS).index(parent)])
    size = rng.choice([15, 25, 40, 80])
    shapes = {name: np.exp(rng.uniform(*np.log(span))) for name, span in PARENTS[parent][1].items()}
    scale = 10 ** rng.uniform(-3, 6)
    lives = module.rvs(size, rng=rng, **shapes, scale=scale, xi=rng.choice([0, 0.2, 0.7, 2]))
    watching = WATCHING[number % len(WATCHING)]
    if watching == "inspections":
        visits = np.concatenate([[0], 1.01 * np.quantile(lives, np.linspace(0.1, 0.9, 8)), [np.inf]])
        cell = np.searchsorted(visits, lives)
        return LifeData.from_intervals(visits[cell - 1], visits[cell])
    if watching == "late entry":
        entry = np.quantile(lives, 0.3) * rng.random(size) * (rng.random(size) < 0.5)
        return LifeData.from_times(lives[lives > entry], entry=entry[lives > entry])
    ends = {"fixed length": np.quantile(lives, 0.7), "withdrawals": rng.uniform(0, 1.5, size) * lives.max()}
    return LifeData.from_times(np.minimum(lives, ends.get(watching, np.inf)), lives <= ends.get(watching, np.inf))


def loglik_of(law, data):
    """By the law's own functions, and not the search's formulas."""
    exact, others = data.exact, ~data.exact
    chances = law.sf(data.lower[others]) - np.where(data.running[others], 0, law.sf(data.times[others]))
    truncation = data.count @ law.logsf(data.entry)
    return data.count[exact] @ law.logpdf(data.upper[exact]) + data.count[others] @ np.log(chances) - truncation


def rough_loglik(log_sf, data, log_scale, xi):
    """The parent as point masses on a grid of ln t, from each of which the flaws make a power law."""
    low, high = np.log(data.times.min()), np.log(data.times.max())
    beyond = high + (high - low) * np.geomspace(1 / CELLS, 30, 120)
    edges = np.concatenate([np.linspace(low - 1e-9, high, CELLS), beyond])
    survival = np.exp(log_sf(edges - log_scale))
    masses, middles = -np.diff(survival), (edges[1:] + edges[:-1]) / 2
    tail = np.logaddexp.accumulate((np.log(masses) - (middles - high) / xi)[::-1])[::-1]
    moved = np.exp(np.append(tail, -np.inf) + (edges - high) / xi)

    def sf(times):
        return np.where(times > 0, np.interp(np.log(times), edges, survival - moved, right=0), 1)

    exact, failed = data.exact, data.upper[data.exact]
    chances = sf(data.lower) - sf(data.upper)
    chances[exact] = np.interp(np.log(failed), edges, moved) / (xi * failed)
    return data.count @ np.log(chances / sf(data.entry))


def brute_force(module, parent, data):
    """The best of many simplex runs on a rough likelihood, each judged by the module's verified functions."""
    log_sf, spans = PARENTS[parent]
    spread, longest = np.log(data.times).std(), np.log(data.times.max())

    def values(x):
        return {**dict(zip(spans, np.exp(x[2:]), strict=True)), "scale": np.exp(x[0]), "xi": np.exp(x[1])}

    def cost(x):
        if np.abs(x[2:]).max() > 6 or x[1] < np.log(0.03 * spread):  # the grid would be too coarse
            return np.inf
        loglik = rough_loglik(lambda z: log_sf(z, *np.exp(x[2:])), data, x[0], np.exp(x[1]))
        return -loglik if np.isfinite(loglik) else np.inf

    shapes = [np.log([low, high, 6 * high]) for low, high in spans.values()]
    grid = itertools.product(longest + spread * np.array([-2, -0.5]), np.log(spread * np.array([0.2, 0.9])), *shapes)
    with np.errstate(all="ignore"):
        starts = sorted(map(np.array, grid), key=cost)[:5]
        runs = [optimize.minimize(cost, x, method="Nelder-Mead", options={"xatol": 1e-3}) for x in starts]
        best = min(runs, key=lambda run: run.fun)
        return loglik_of(Model.of(module).at(**values(best.x)), data)


def cases():
    for parent, number in itertools.product(PARENTS, range(2 * len(WATCHING))):
        is_quick = (parent == "weibull" and number < 5) or (parent == "lognormal" and number in (2, 3))
        yield pytest.param(parent, number, marks=[] if is_quick else [pytest.mark.slow])


@pytest.mark.parametrize(("parent", "number"), list(cases()))
def test_no_maximum_is_missed(model, parent, number):
    module = model(f"lambda-{parent}")
    data = sample(module, parent, number)
    fit = numeric.fit(module, data)
    assert fit.loglik > brute_force(module, parent, data) - 2e-6
    assert fit.loglik >= fit.parent_loglik
    assert loglik_of(fit.law, data) == pytest.approx(fit.loglik, abs=1e-7)


@pytest.mark.slow
def test_a_maximum_is_found_though_the_parent_runs_to_a_limit(model):
    module, data = model("lambda-gompertz"), datasets.load("generators")
    fit = numeric.fit(module, data)
    assert fit.status == "interior"
    assert fit.loglik > brute_force(module, "gompertz", data) - 2e-6


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_no_maximum_is_missed_when_every_unit_enters_late(model, seed):
    """The power law at the end of the ridge may then have no bound on its xi."""
    module, rng = model("lambda-log-logistic"), np.random.default_rng(seed)
    lives = rng.gamma(2, 1, 300) * rng.random(300) ** 0.3
    entry = np.median(lives) * rng.random(300)
    data = LifeData.from_times(lives[lives > entry], entry=entry[lives > entry])
    assert numeric.fit(module, data).loglik > brute_force(module, "log-logistic", data) - 2e-6


def test_samples_that_step_together_get_the_fits_they_get_alone(model):
    module = model("lambda-weibull")
    samples = [sample(module, "weibull", number) for number in range(10)]
    alone = [numeric.fit(module, data) for data in samples]
    *together, impossible = refit(alone[0], [*samples, LifeData.from_times([5, 5])])
    assert impossible is None
    for one, other in zip(together, alone, strict=True):
        is_tie = 0 < other.loglik - other.search.maxima.limit.loglik < 1e-5  # too close for the convolution to call
        assert one.status == other.status or is_tie
        assert not one.warnings and not other.warnings
    assert [fit.loglik for fit in together] == pytest.approx([fit.loglik for fit in alone], abs=1e-4)


@pytest.mark.parametrize(
    ("name", "status", "loglik"),
    [("electrical", "interior", -519.65993), ("kevlar", "boundary", -102.97681), ("aarset", "limit", -219.88510)],
)
def test_a_module_of_the_first_release_still_fits(name, status, loglik):
    module = module_from_source(STORED_MODULE.read_text(encoding="utf-8"))
    assert not hasattr(module, "gradient")
    fit = numeric.fit(module, datasets.load(name))
    assert (fit.status, fit.loglik) == (status, pytest.approx(loglik, abs=5e-6))


def test_the_verified_functions_overrule_formulas_that_are_wrong(model):
    module = module_from_source(model("weibull").__source__ + "\n# a copy to tamper with\n")
    honest = module._FITTING_HOOK["build"]
    module._FITTING_HOOK["build"] = lambda shape: honest(1.3 * shape)
    times = datasets.load("generators").times
    shape, _, scale = stats.weibull_min.fit(times, floc=0)
    assert numeric.fit(module, times).estimates == pytest.approx({"shape": shape, "scale": scale}, rel=1e-4)


def test_a_hook_of_another_version_is_left_alone(model):
    module = module_from_source(model("weibull").__source__ + "\n# a copy from a later release\n")
    module._FITTING_HOOK = {"version": 2}
    times = datasets.load("generators").times
    shape, _, scale = stats.weibull_min.fit(times, floc=0)
    assert numeric.fit(module, times).estimates == pytest.approx({"shape": shape, "scale": scale}, rel=1e-4)


def test_a_likelihood_that_is_only_rounding_is_not_climbed(model):
    """Here two huge terms cancel exactly, and on the way they swallow the log density, which so comes out as 0."""
    module = module_from_source(model("weibull").__source__ + "\n# a copy whose formulas cancel\n")
    honest = module._FITTING_HOOK["build"]

    def cancelling(shape):
        law, huge = honest(shape), shape**40
        return law._replace(log_density=lambda y: (law.log_density(y) + huge) - huge)

    module._FITTING_HOOK["build"] = cancelling
    times = datasets.load("generators").times
    shape, _, scale = stats.weibull_min.fit(times, floc=0)
    problem = numeric.fit(module, times).search.problem
    with np.errstate(all="ignore"):
        found = ascent.local_maxima(problem, [{"shape": 9, "scale": 2}, {"shape": 1, "scale": 2}])
    assert [each.loglik for each in found] == pytest.approx([stats.weibull_min.logpdf(times, shape, 0, scale).sum()])
