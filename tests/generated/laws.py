"""A Hypothesis strategy for laws, built from the parts that papers use. It builds the cdf, so it knows the truth.

A rising function of time goes through a link to make a cdf, and that through generators. Nothing here is simplified.
"""

from dataclasses import dataclass

import sympy as sp
from hypothesis import HealthCheck, Phase, assume, given, seed, settings
from hypothesis import strategies as st
from sympy import atan, cos, erf, exp, log, pi, sin, sinh, sqrt, tan, tanh
from sympy.printing.str import StrPrinter

t = sp.Symbol("t", real=True)
FORMS = ("cdf", "survival", "pdf", "hazard", "cumhazard")
CONSTRUCTIONS = ("none", "power", "power", "cdf-power", "survival-power")
LONGEST = 700  # characters: papers print no longer formula
SHAPES = "0.4 0.5 0.75 1.3 1.5 2 2.5 3 3.7"
SHARES = "0.1 0.25 0.5 0.7 0.9"
TIMES = "0.002 0.05 0.5 2 7.5 120 8760"
WIDTHS = "0.0002 0.003 0.05 0.3"  # of a bump, as a share of its place
NAMES = "abcdfghkmnpqrsvwz"


class Phi(sp.Function):
    def fdiff(self, argindex=1):
        return exp(-(self.args[0] ** 2) / 2) / sqrt(2 * pi)


@dataclass(frozen=True)
class Law:
    """`values` are those of the parameters. `marks` are the times of its bumps and kinks."""

    cdf: sp.Expr
    support: tuple
    form: str
    by: str
    values: dict
    ranges: dict
    marks: tuple

    @property
    def density(self):
        if self.form == "pmf":
            return self.cdf - self.cdf.subs(t, t - 1)
        return self.cdf.diff(t).replace(sp.sign, lambda w: w / abs(w))

    @property
    def text(self):
        formulas = {
            "cdf": lambda: self.cdf,
            "survival": lambda: 1 - self.cdf,
            "pdf": lambda: self.density,
            "pmf": lambda: self.density,
            "hazard": lambda: self.density / (1 - self.cdf),
            "cumhazard": lambda: -log(1 - self.cdf),
        }
        return _Typist().doprint(formulas[self.form]())

    @property
    def request(self):
        """The arguments of `derive.derive`."""
        is_default = self.form == "pmf" or self.support == (0, sp.oo)
        support = None if is_default else ", ".join(map(_Typist().doprint, self.support))
        return {self.form: self.text, "by": self.by, "support": support, "ranges": self.ranges}

    def __repr__(self):
        return f"derive(**{self.request}), at { ({str(name): float(x) for name, x in self.values.items()}) }"


class _Typist(StrPrinter):
    def _print_Abs(self, e):
        return f"abs({self._print(e.args[0])})"

    def _print_Exp1(self, e):
        return "e"

    def _print_Infinity(self, e):
        return "inf"

    def _print_NegativeInfinity(self, e):
        return "-inf"


class _Builder:
    """Each constant is a parameter or a number."""

    def __init__(self, draw):
        self.draw = draw
        self.values, self.ranges, self.marks = {}, {}, []
        self.kinds = draw(st.sampled_from([(True,), (True, False), (False,)]))

    def pick(self, *choices):
        return self.draw(st.sampled_from(choices))

    def one_of(self, *makers):
        return makers[self.pick(*range(len(makers)))]()

    def constant(self, value, span=None):
        if not self.pick(*self.kinds):
            return value
        name = NAMES[len(self.values)]
        symbol = sp.Symbol(name, real=True) if span == "real" else sp.Symbol(name, positive=True)
        self.values[symbol] = value
        self.ranges |= {name: span} if span else {}
        return symbol

    def number(self, among):
        return sp.Rational(self.pick(*among.split()))

    def shape(self):
        return self.constant(self.number(SHAPES))

    def share(self):
        return self.constant(self.number(SHARES), "(0, 1)")

    def scaled(self, time):
        return self.one_of(
            lambda: time,
            lambda: time / self.constant(self.number(TIMES)),
            lambda: time * self.constant(self.number(TIMES)),
        )

    def rising(self, z):
        """From 0 to infinity, as z goes."""
        a = self.shape
        return self.one_of(
            lambda: z,
            lambda: z ** a(),
            lambda: z ** a() * exp(a() * z),
            lambda: exp(z) - 1,
            lambda: a() * (exp(z ** a()) - 1),
            lambda: a() * log(1 + z ** a()),
            lambda: log(1 + z) ** a(),
            lambda: a() * z + z ** a(),
            lambda: (1 + z) ** a() - 1,
            lambda: z**2 / (a() + z),
            lambda: exp(a() * z - 1 / z),
            lambda: z + a() * atan(z),
            lambda: sinh(z),
        )

    def linked(self, r):
        """A cdf."""
        return self.one_of(
            lambda: 1 - exp(-r),
            lambda: 1 - exp(-r),
            lambda: r / (1 + r),
            lambda: exp(-1 / r),
            lambda: 1 - (1 + r) * exp(-r),
            lambda: 2 * atan(r) / pi,
            lambda: tanh(r),
            lambda: Phi(log(r)),
            lambda: erf(r),
        )

    def generated(self, cdf):
        def with_one(make):
            return lambda: make(self.shape())

        return self.one_of(
            with_one(lambda a: cdf**a),
            with_one(lambda a: 1 - (1 - cdf) ** a),
            with_one(lambda a: 1 - (1 - cdf**a) ** self.shape()),
            with_one(lambda a: cdf / (cdf + a * (1 - cdf))),
            with_one(lambda a: (a**cdf - 1) / (a - 1)),
            with_one(lambda a: (1 - exp(-a * cdf)) / (1 - exp(-a))),
            with_one(lambda a: log(1 + a * cdf) / log(1 + a)),
            with_one(lambda a: cdf**a / (cdf**a + (1 - cdf) ** a)),
            lambda: cdf * (1 + self.share() * (1 - cdf)),
            lambda: 2 * cdf / (1 + cdf),
            lambda: sin(pi * cdf / 2),
            lambda: 1 - cos(pi * cdf / 2),
            lambda: tan(pi * cdf / 4),
            lambda: cdf * (1 - log(cdf)),
        )

    def perhaps_generated(self, cdf):
        for _ in range(self.pick(0, 0, 1, 1, 1, 2)):
            cdf = self.generated(cdf)
        return cdf

    def smooth(self, z):
        return self.perhaps_generated(self.linked(self.rising(z)))

    def summed(self, z):
        first, second = self.linked(self.rising(z)), self.linked(z * self.shape())
        if self.pick(True, False):
            return first * second
        weight = self.share()
        return weight * first + (1 - weight) * second

    def bumped(self):
        """A narrow bump in the hazard, or in the pdf."""
        place = self.number(TIMES)
        width = place * self.number(WIDTHS)
        self.marks += [place + k * width for k in (-30, -8, -3, -1, 0, 1, 3, 8, 30) if place + k * width > 0]
        centre, spread = self.constant(place), self.constant(width)
        step = self.pick(Phi, atan, tanh)
        rise = step((t - centre) / spread) - step(-centre / spread)
        baseline = (t / self.constant(place * self.number(SHAPES))) ** self.shape()
        if self.pick(True, False):
            return 1 - exp(-baseline - self.shape() * rise)
        weight, whole = self.share(), (pi / 2 if step == atan else 1) - step(-centre / spread)
        return weight * (1 - exp(-baseline)) + (1 - weight) * rise / whole

    def kinked(self):
        """The hazard jumps, or turns a corner."""
        place = self.number(SHAPES)
        self.marks.append(place)
        centre = self.constant(place)
        since = (abs(t - centre) + t - centre) / 2
        return self.linked(t ** self.shape() + self.shape() * since ** self.pick(1, 2))

    def on_half_line(self):
        cdf = self.one_of(
            *[lambda: self.smooth(self.scaled(t))] * 5, lambda: self.summed(self.scaled(t)), self.bumped, self.kinked
        )
        return cdf, (0, sp.oo)

    def from_a_threshold(self):
        start = self.constant(self.number(TIMES))
        return self.smooth(self.one_of(lambda: t / start - 1, lambda: log(t / start))), (start, sp.oo)

    def on_an_interval(self):
        end = self.one_of(lambda: sp.S.One, lambda: self.constant(self.number(TIMES)), lambda: 2 * pi)
        z = t / end
        cdf = self.one_of(
            lambda: self.perhaps_generated(self.generated(z)),
            lambda: self.smooth(z / (1 - z)),
            lambda: 1 - self.smooth(-log(z)),
            lambda: self.perhaps_generated(z - self.share() * sin(2 * pi * z) / (2 * pi)),
        )
        return cdf, (0, end)

    def on_the_line(self):
        origin = self.number("0 -3 1.5 250 30000")
        z = self.scaled(t - (self.constant(origin, "real") if origin else 0))
        self.marks.append(origin)
        cdf = self.one_of(
            lambda: self.linked(exp(z)),
            lambda: Phi(z),
            lambda: Phi(sinh(z)),
            lambda: sp.S.Half + atan(z) / pi,
            lambda: (1 + z / sqrt(2 + z**2)) / 2,
            lambda: (1 + z / (1 + abs(z))) / 2,
        )
        return self.perhaps_generated(cdf), (-sp.oo, sp.oo)

    def on_whole_numbers(self):
        """The ceiling of a continuous life, by a formula that has a value at 0."""
        z = t / self.shape()
        r = self.one_of(lambda: z, lambda: z ** self.shape(), lambda: exp(z) - 1, lambda: z + self.shape() * z**2)
        if self.pick(*range(5)) == 4:  # a bump in the hazard, some steps out
            place, width = self.number("7 25 60"), self.number("0.2 1 3")
            self.marks += [place - 1, place, place + 1]
            r = r / place + self.shape() * (tanh((t - place) / width) + tanh(place / width))
        cdf = self.one_of(lambda: 1 - exp(-r), lambda: 1 - self.share() ** r, lambda: 1 - (1 + r) ** -self.shape())
        return self.one_of(lambda: cdf, lambda: cdf ** self.shape(), lambda: 2 * cdf / (1 + cdf)), (0, sp.oo)


@st.composite
def laws(draw):
    build = _Builder(draw)
    kind = build.pick(
        *["on_half_line"] * 10, *["on_an_interval", "on_the_line"] * 3, "from_a_threshold", "on_whole_numbers"
    )
    cdf, support = getattr(build, kind)()
    if kind == "on_whole_numbers":
        form, by = "pmf", build.pick("none", "power")
    else:
        form, by = build.pick(*FORMS), "none" if kind == "on_the_line" else build.pick(*CONSTRUCTIONS)
    law = Law(cdf, tuple(map(sp.S, support)), form, by, build.values, build.ranges, tuple(build.marks))
    assume(cdf.has(t) and len(law.text) <= LONGEST)
    return law


def drawn(number):
    """The law that the seed with this number gives."""
    found = []

    # Hypothesis begins with the simplest law, and follows later ones with others much like them.
    @seed(number)
    @settings(
        max_examples=2, deadline=None, database=None, phases=[Phase.generate], suppress_health_check=list(HealthCheck)
    )
    @given(laws())
    def draw(law):
        found.append(law)

    draw()
    return found[-1]
