"""`derive check` as a detector: it must pass true formulas and theorems, and no mutant of them that is false.

python benchmarks/detector.py [PARENT ...]

With no parent, it takes the whole catalog and some generated laws. A number among the parents is the seed of one.
"""

import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random

import sympy as sp
from joblib import Parallel, delayed

sys.path.insert(0, str(Path(__file__).parent.parent))

from benchmarks.thresholds import MOVES, theorems_of
from codegen import functions as fn
from codegen.functions import Expr
from derive.claims.judge import judge
from derive.laws import names
from derive.laws.descendant import UNEVALUATED, Descendant
from derive.laws.request import descendant_of
from derive.notation import printing
from derive.notation.formula import t
from numeric.errors import InputError
from tests.generated.laws import drawn

ORDER, LEVEL = sp.symbols("n q", positive=True)
CORNER = 30  # times beyond the typical range, where a term starts to matter
MOST_CHARACTERS = 600
BAKERS = ("exponential", "weibull", "gamma", "lognormal", "generalized-gamma")  # their descendants are taken too
GENERATED = range(200)
MOST_UNDECIDED = 0.02
# Laws whose derived formulas have cases or products, written out in the language of claims.
WRITTEN_OUT = {
    "composite-weibull": "(min(t, join_1)/scale_1)^shape_1 + (max(t - loc_2, 0)/scale_2)^shape_2",
    "discrete-weibull-2": "-log(product(1 - min(1, c*j^(shape - 1)), j, 1, t))",
    "discrete-weibull-3": "sum(c*j^(shape - 1), j, 1, t)",
}


@dataclass(frozen=True)
class Result:
    """`kind` is a mutation, or "true" for the formula itself. `status` is the verdict, or "same" if no change."""

    model: str
    claim: str
    kind: str
    status: str
    is_true: bool = False

    @property
    def is_wrong(self) -> bool:
        is_true = self.is_true or self.kind == "true"
        return (self.status in ("proved", "checked")) != is_true and self.status != "same"


def true_formulas(name: str, chance: Random) -> Iterator[tuple[Descendant, str, Expr]]:
    """A function of time and a moment or quantile of the parent, and one of either kind of its descendant."""
    parent = descendant_of(name, by="none")
    if name in WRITTEN_OUT:
        symbols = {one.name: one.symbol for one in parent.parameters} | {"t": t}
        calls = {call: sp.Function(call) for call in ("min", "max", "sum", "product")}
        yield parent, "cumhazard", sp.parse_expr(WRITTEN_OUT[name].replace("^", "**"), symbols | calls)
        return
    yield from _first_closed(parent, ["pdf", "survival", "hazard", "cdf"], chance)
    yield from _first_closed(parent, ["mean", "variance", "moment(n)", "quantile(q)", "median"], chance)
    if parent.parent.total == 1 and parent.parent.low.is_nonnegative:
        yield from _first_closed(descendant_of(name), ["pdf", "survival", "mean", "moment(n)"], chance)


def _first_closed(d: Descendant, heads: list[str], chance: Random) -> Iterator[tuple[Descendant, str, Expr]]:
    others: dict[str, Callable[[], Expr]] = {
        "mean": lambda: d.moment(sp.S.One),
        "moment(n)": lambda: d.moment(ORDER),
        "quantile(q)": lambda: d.quantile(LEVEL),
        "median": lambda: d.quantile(sp.S.Half),
    }
    for head in sorted(heads, key=lambda _: chance.random()):
        e = others[head]() if head in others else getattr(d, head)
        e = None if e is None else _within_support(e, d)
        is_closed = e is not None and not e.has(sp.oo, sp.erfinv, fn.switch, *UNEVALUATED)
        if is_closed and len(printing.text(e)) < MOST_CHARACTERS:
            yield d, head, e
            return


def _within_support(e: Expr, d: Descendant) -> Expr:
    def branch(time: Expr, end: Expr, before: Expr, after: Expr) -> Expr:
        if time == t and end in d.support:
            return after if end == d.support[0] else before
        return fn.switch(time, end, before, after)

    return e.replace(fn.switch, branch)


def _changed(e: Expr, changes: Sequence[tuple[Expr, Expr]], chance: Random) -> Expr | None:
    if not changes:
        return None
    old, new = sorted(changes, key=str)[int(chance.random() * len(changes))]
    return e.xreplace({old: new})


def sign(e: Expr, d: Descendant, chance: Random) -> Expr | None:
    return _changed(e, [(total, total - 2 * term) for total in e.atoms(sp.Add) for term in total.args], chance)


def exponent(e: Expr, d: Descendant, chance: Random) -> Expr | None:
    return _changed(e, [(power, power.base ** (power.exp + 1)) for power in e.atoms(sp.Pow)], chance)


def dropped_factor(e: Expr, d: Descendant, chance: Random) -> Expr | None:
    return _changed(e, [(product, product / one) for product in e.atoms(sp.Mul) for one in product.args], chance)


def swapped_parameters(e: Expr, d: Descendant, chance: Random) -> Expr | None:
    symbols = sorted((one.symbol for one in d.parameters), key=lambda _: chance.random())
    return e.xreplace({symbols[0]: symbols[1], symbols[1]: symbols[0]}) if len(symbols) > 1 else None


def corner(e: Expr, d: Descendant, chance: Random) -> Expr | None:
    """A term that is under 1e-100 wherever one or both of two parameters are typical."""
    free = [one for one in d.parameters if (one.low, one.high) == (0, float("inf")) and one.role != "location"]
    chosen = sorted(free, key=lambda _: chance.random())[: 1 + (chance.random() < 0.5)]
    distance = sp.S.Zero
    for one in chosen:
        low, high = (sp.Rational(str(end)) for end in one.typical)
        # A tail is heavy only where a shape is small, and there a moment has no value to differ from.
        is_high = chance.random() < 0.5 or (d.tail_order != sp.oo and not e.has(t))
        distance += (CORNER * high / one.symbol if is_high else CORNER * one.symbol / low) ** 2
    return e * (1 + sp.exp(-distance) / 1000) if chosen else None


MUTATIONS = (sign, exponent, dropped_factor, swapped_parameters, corner)


def is_same(e: Expr, mutant: Expr, d: Descendant) -> bool:
    """By SymPy's own arithmetic, at an ordinary point. Swapping the parts of a symmetric law changes nothing."""
    values = d.samples(1)[0] | {ORDER: 0.37, LEVEL: 0.61}
    low, high = (float(end.xreplace(values)) for end in d.support)
    values[t] = 3 if d.parent.discrete else min(max(low + 0.7, 0.7), (max(low, high - 2) + high) / 2)
    exact = {symbol: sp.Rational(repr(value)) for symbol, value in values.items()}
    ratio = fn.standard((mutant / e).xreplace(exact)).evalf(40)
    return bool(ratio.is_number and abs(ratio - 1) < 1e-30)


def results_for(name: str) -> list[Result]:
    chance, results = Random(name), []
    for d, head, e in true_formulas(name, chance):
        claim = f"{head} = {printing.text(e)}"
        results.append(Result(d.name, claim, "true", judge(d, claim).status))
        for mutation in MUTATIONS:
            mutant = mutation(e, d, chance)
            if mutant is None or mutant == e or mutant.has(sp.zoo, sp.nan, sp.I):
                continue
            claim = f"{head} = {printing.text(mutant)}"
            try:
                status = judge(d, claim).status
            except InputError:  # such as a division by zero, which is refused as it is read
                status = "refused"
            if status in ("proved", "checked") and mutation is not corner and is_same(e, mutant, d):
                status = "same"
            results.append(Result(d.name, claim, mutation.__name__.replace("_", " "), status))
    return results


def theorem_results_for(name: str) -> list[Result]:
    if name.isdigit():
        law = replace(drawn(int(name)), form="cdf", by="none")
        laws = [descendant_of(name=f"generated-{name}", **law.request)] if law.values and not law.marks else []
    else:
        laws = [descendant_of(name, by="none"), *([descendant_of(name)] if name in BAKERS else [])]
    results = []
    for d in laws:
        for theorem in theorems_of(d):
            kind = theorem.kind + (", still true" if theorem.is_true and theorem.kind in MOVES else "")
            results.append(Result(d.name, theorem.claim, kind, judge(d, theorem.claim).status, theorem.is_true))
    return results


def main(parents: Sequence[str]) -> int:
    parents = parents or [*names.entries(), *map(str, GENERATED)]
    tasks = [delayed(results_for)(name) for name in parents if not name.isdigit()]
    tasks += [delayed(theorem_results_for)(name) for name in parents]
    results = [result for batch in Parallel(n_jobs=-1)(tasks) for result in batch]
    counts = Counter((result.kind, result.status) for result in results)
    statuses = ("proved", "checked", "false", "undecided", "refused", "same")
    print("| Claim |", " | ".join(statuses), "|")
    for kind in dict.fromkeys(result.kind for result in results):
        print(f"| {kind} |", " | ".join(str(counts[kind, status]) for status in statuses), "|")
    wrong = [result for result in results if result.is_wrong]
    for result in wrong:
        print(f"wrong: {result.status} for {result.model}, {result.kind}: {result.claim}")
    undecided = sum(result.status == "undecided" for result in results) / len(results)
    return 1 if wrong or undecided > MOST_UNDECIDED else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
