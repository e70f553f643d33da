"""Baker's closed forms in Arb, whose error bounds are rigorous: a second opinion that shares no code with ours."""

import math

from flint import acb, arb, ctx

GAMMA_FORMS = {
    "exponential": lambda: (1, 1),
    "weibull": lambda shape: (shape, 1),
    "gamma": lambda shape: (1, shape),
    "generalized-gamma": lambda shape, c: (shape, c),
}


def sound(function, *arguments, **keywords):
    """The floats that a function of Arb numbers gives, with more bits until each is known to 60."""
    for bits in (200, 800, 3200):
        with ctx.workprec(bits):
            values = function(*arguments, **keywords)
            if all(value.rel_accuracy_bits() > 60 for value in values.values()):
                return {name: float(value) for name, value in values.items()}
    raise ArithmeticError(f"Arb could not settle {arguments}, {keywords}")


def _normal_tail(w):
    return (w / arb(2).sqrt()).erfc() / 2


def _power_descendant(parent, t, xi, scale, **shapes):
    y, k = (arb(t) / scale).log(), 1 / arb(xi)
    if parent == "lognormal":
        sigma = arb(shapes["sigma"])
        cdf, sf = _normal_tail(-y / sigma), _normal_tail(y / sigma)
        moved = (k * y + (k * sigma) ** 2 / 2).exp() * _normal_tail(y / sigma + k * sigma)
        log_density = lambda y: -y * y / (2 * sigma**2) - (sigma * (2 * arb.pi()).sqrt()).log()  # noqa: E731
    else:
        power, c = map(arb, GAMMA_FORMS[parent](**shapes))
        z = (power * y).exp()
        cdf, sf = z.gamma_lower(c, regularized=1), z.gamma_upper(c, regularized=1)
        moved = z**c * z.expint(1 + k / power - c) / c.gamma()
        log_density = lambda y: c * power * y - (power * y).exp() + power.log() - c.lgamma()  # noqa: E731
    if xi < 1e-4:  # Arb gives up on the closed forms, but the integral is smooth, and under e^-140 beyond 150
        height = log_density(y)
        moved = acb.integral(lambda s, _: (log_density(y + s / k) - height - s).exp(), 0, 150).real * height.exp() / k
    return logs(k * moved / t, cdf + moved, sf - moved)


def logs(pdf, cdf, sf):
    logcdf, logsf = (cdf.log(), (-cdf).log1p()) if cdf < 0.5 else ((-sf).log1p(), sf.log())
    return {"logpdf": pdf.log(), "logcdf": logcdf, "logsf": logsf, "hazard": pdf / sf}


def power_descendant(parent, t, **values):
    return sound(_power_descendant, parent, t, **values)


def error(name, found, right):
    """Relative, over max(1, |ln value|); for the log of a density, absolute over max(1, |value|)."""
    if name == "logpdf":
        return abs(found - right) / max(1, abs(right))
    if abs(right) < 1e-290:
        return 0.0 if abs(found) < 1e-280 else math.inf
    return abs(found / right - 1) / max(1, abs(math.log(abs(right))))
