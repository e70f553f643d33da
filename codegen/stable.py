"""Rewrite a naive formula in x so that it keeps its digits as x goes to 0 and to infinity.

The kernels hold numbers as logarithms, so overflow and underflow need no rewriting. What is left is subtraction, which
`differences` removes by rules. Each result is then tried in floats. Where it is seen to lose digits, it gets a second
form for that part of the axis; or, as 1 - (1 + x) exp(-x) needs, the integral of its derivative from that end.
"""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import sympy as sp

from codegen import functions as fn
from codegen.differences import Differences, NoRuleError
from codegen.field import in_factors
from codegen.floats import Trials
from codegen.functions import Expr
from codegen.limits import End, infinite
from codegen.rules import in_kernels
from numeric.kernels.audit import AUDIT_GRID
from numeric.kernels.logs import Real

MOST_NESTED, MOST_INTEGRALS = 3, 8  # one inside another, and tried in all
MOST_WORK = 4000  # operations: ten times what most formulas with two generators need
LONGER = 2  # a formula may be so many times longer in factors, where its terms have cancelled


def stable(
    expression: Expr, x: Expr, *samples: Mapping[Expr, Expr], other_tail: Expr = sp.S.One, keeps_plain: bool = False
) -> Expr:
    """An equal expression with as few cancelling subtractions as the rules can manage.

    Each sample holds a value of each parameter. The first is generic and guides the choice of rules, never the result's
    value; forms are tried at all. If the expression is one tail of a law, it need not be sound where the other serves.
    If it `keeps_plain`, each rewritten sum keeps its plain form too, for a narrow bump that no sample has.
    """
    rewriter, expression = _Rewriter(x, samples, in_kernels(other_tail)), in_kernels(expression)
    rewriter.keeps_plain = keeps_plain
    best = rewriter.stable(expression)
    rewriter.work = _Work()  # the whole may yet be simple in an inner part, though its pieces have used up the work
    return rewriter.integrated(expression, best)


@dataclass
class _Work:
    """What one formula has cost. Each mend may bring others, so without a limit a hard one would take minutes."""

    operations: int = 0  # in all the parts that have been rewritten
    integrals: set[tuple[Expr, int]] = field(default_factory=set)  # those tried, with their sides

    @property
    def is_spent(self) -> bool:
        return self.operations > MOST_WORK or len(self.integrals) > MOST_INTEGRALS


class _Rewriter(Differences):
    def __init__(self, x: Expr, samples: Sequence[Mapping[Expr, Expr]], other_tail: Expr) -> None:
        super().__init__(x, samples[0])
        self.samples = samples
        self.floats = Trials(x, samples, other_tail)
        self.depth = self.nesting = 0  # of integrals, and of inner parts
        self.factored: set[Expr] = set()
        self.work = _Work()
        self.keeps_plain = False

    def _stable(self, e: Expr) -> Expr:
        if e.is_Atom or isinstance(e, fn.Exact | fn.area | fn.soundest | fn.composed):
            return e
        self.work.operations += sp.count_ops(e)
        first = self.rewritten(e)
        if not e.has(self.x):
            return first
        best = self.mended(e, first)
        if self.keeps_plain and e.is_Add and best.has(self.x) and best != (plain := sp.Add(*map(self.stable, e.args))):
            return fn.soundest(*sorted([best, plain], key=self.trouble))
        return best

    def mended(self, e: Expr, first: Expr) -> Expr:
        """The form, or the two, that leave the fewest points unsound."""
        if self.work.is_spent or not _is_marked(self.floats.unsound(first)):
            return first
        parts = list(map(self.stable, e.args))
        inherited = np.any([self.floats.unsound(part) for part in parts], axis=0)
        if not _is_marked(self.floats.unsound(first) & ~inherited):
            return first
        forms = dict.fromkeys([first, e.func(*parts), *filter(None, (self.near(e, end) for end in self.ends))])
        if constants := [form for form in forms if not form.has(self.x)]:  # its terms cancel exactly
            return constants[0]
        pairs = (fn.soundest(*sorted(pair, key=self.trouble)) for pair in itertools.combinations(forms, 2))
        return self.integrated(e, self.least_unsound([*forms, *pairs]))

    def integrated(self, e: Expr, best: Expr) -> Expr:
        """The best form of e so far, mended at each end where it is still unsound."""
        if e.is_Add and e not in self.factored and not self.work.is_spent and _is_marked(self.floats.unsound(best)):
            factors = in_factors(e)
            self.factored |= {e, *(factor.as_base_exp()[0] for factor in sp.Mul.make_args(factors))}
            if factors != e and sp.count_ops(factors) < LONGER * sp.count_ops(e):
                best = self.least_unsound([best, self.stable(factors)])
        for side, end in zip((-1, 1), self.ends, strict=True):
            if self.fails_toward(best, side) and (near := self.in_inner_part(e, end)) is not None:
                best = self.least_unsound([best, fn.soundest(*(near, best)[::-side])])
            may_integrate = self.depth < MOST_NESTED and (e, side) not in self.work.integrals
            if may_integrate and self.fails_toward(best, side) and end.limit(e) in (0, None):
                self.work.integrals.add((e, side))
                best = self.least_unsound([best, fn.area(best, self.rate(e), side)])
        return best

    def fails_toward(self, form: Expr, side: int) -> bool:
        """Whether it is unsound at an end, and there is work left to mend that."""
        return not self.work.is_spent and self.floats.fails_toward(form, side)

    def in_inner_part(self, e: Expr, end: End) -> Expr | None:
        """e as a formula in the distance of one part from its limit, as G (1 - ln G) is in that of G from 1.

        That is far simpler than e is in x, and vanishes as a power even where G nears 1 as slowly as a logarithm.
        """
        mark = sp.Dummy(real=True)
        inner, marked = _repeated_part(e, self.x, mark)
        if inner in (self.x, 1 / self.x) or (limit := end.limit(inner)) is None or self.nesting == MOST_NESTED:
            return None
        distance = self.stable(1 / inner if infinite(limit) else inner - limit)
        if not (sign := self.floats.sign(distance)):
            return None
        outer = marked.xreplace({mark: sign / self.x if infinite(limit) else limit + sign * self.x})
        rewriter = _Rewriter(self.x, self.samples, sp.S.One)
        rewriter.floats.is_used, rewriter.nesting = AUDIT_GRID < 0, self.nesting + 1
        rewriter.work = self.work
        return fn.composed(rewriter.integrated(outer, rewriter.stable(outer)), self.x, sign * distance)

    def least_unsound(self, forms: Sequence[Expr]) -> Expr:
        """The earliest of those. A form that has no value, where another has, is not sound there."""
        has_value = np.any([self.floats.has_value(form) for form in forms], axis=0)
        return min(forms, key=lambda form: np.sum(self.floats.unsound(form) | has_value & ~self.floats.has_value(form)))

    def trouble(self, form: Expr) -> float:
        """How far toward 0 its unsound points lie."""
        return -float(np.sum(np.sign(AUDIT_GRID) * self.floats.unsound(form)))

    def near(self, e: Expr, end: End) -> Expr | None:
        """A form of e that is sound at one end."""
        try:
            if e.is_Mul:
                reshaped = end.reshape(e)
                return sp.Mul(*map(self.stable, sp.Mul.make_args(reshaped))) if reshaped != e else None
            if end.limit(e) != 0:
                return None
            return sp.Add(*(self.difference(term, end) for term in e.args)) if e.is_Add else self.by_rule(e, end)
        except NoRuleError:
            return None

    def rate(self, e: Expr) -> Expr:
        """The derivative in ln x."""
        self.depth += 1
        slope = in_kernels(self.x * fn.plain(e).diff(self.x))
        factored, as_it_comes = in_factors(slope), sp.factor_terms(slope)
        rate = self.stable(factored if sp.count_ops(factored) < LONGER * sp.count_ops(as_it_comes) else as_it_comes)
        self.depth -= 1
        return rate


def _repeated_part(e: Expr, x: Expr, mark: Expr) -> tuple[Expr, Expr]:
    """The largest part that recurs and holds every x, and e with a mark in its place. At worst it is x itself."""
    nodes = (node for node in sp.preorder_traversal(e) if node.has(x) and not node.is_Atom)
    parts = dict.fromkeys(node.as_independent(x, as_Add=node.is_Add)[1] for node in nodes)
    for part in parts:
        if 2 * part.count(x) <= e.count(x) and not (marked := e.subs(part, mark)).has(x):
            return part, marked
    return x, e


def _is_marked(unsound: Real) -> bool:
    """One point may lie by chance next to a zero, where no relative error is small."""
    return bool(np.any(np.sum(unsound, axis=-1) > 1))
