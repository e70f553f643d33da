"""Where the formulas of a claim get their values, to one number of digits."""

import functools
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from flint import arb, ctx

from codegen.functions import Expr
from derive.claims.language import Reader
from derive.claims.subject import Subject
from derive.claims.values.curves import Course, course
from derive.claims.values.formulas import Formula
from derive.claims.values.laws import Laws
from derive.reference.law import ReferenceLaw
from numeric.reference.balls import NoLawError, UndefinedError, key, sharpened
from numeric.reference.integrals import working_bits

Point = Mapping[Expr, arb]

SOUND_BITS_A_DIGIT = 2.7  # a little under what a digit takes, so that an integral is not worked out twice
_shared_laws = functools.lru_cache(maxsize=4)(Laws)


class Bench:
    def __init__(self, subject: Subject, digits: int) -> None:
        self.subject, self.digits = subject, digits
        self.fewest_digits = digits  # to which two sides have been seen to agree
        self._laws = _shared_laws(subject.d, digits)
        self._parameters = Reader(subject).law({}).args
        self._courses: dict[tuple[object, ...], Course] = {}
        self._formula = functools.cache(lambda e: Formula(e, digits, self._laws))

    @contextmanager
    def working(self) -> Iterator[None]:
        with ctx.workprec(working_bits(self.digits)):
            yield

    def value(self, e: Expr, point: Point) -> arb:
        formula = self._formula(e)
        return sharpened(lambda: formula(point), round(SOUND_BITS_A_DIGIT * self.digits))

    def as_written(self, e: Expr, point: Point) -> arb:
        """The value at the precision that is set, however few of its digits are sound."""
        return self._formula(e)(point)

    def course(self, e: Expr, variable: Expr, point: Point) -> Course:
        name = (e, *map(key, point.values()))
        if name not in self._courses:
            self._courses[name] = course(self.law(point), self._formula(e).along(variable, point))
        return self._courses[name]

    def law(self, point: Point) -> ReferenceLaw:
        try:
            return self._laws.at([self.as_written(e, point) for e in self._parameters])
        except UndefinedError as fault:
            raise NoLawError from fault
