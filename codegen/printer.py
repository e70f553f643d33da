"""Print a plan, which is a tree of kernel calls over SymPy expressions, as a Python function of the parameters."""

import functools
import itertools
import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter

from codegen import functions as fn
from codegen import in_logs
from codegen.functions import Expr
from codegen.rules import spelled

# No parameter's name starts with an underscore. In the code, these take plain names that no parameter has.
X = sp.Symbol("_x", positive=True)
ORDER = sp.Symbol("_order", real=True)
NO_TIME = sp.Symbol("_no_time")  # for a formula whose X stands for something else
INDENT = "    "
WIDTH = 120
EXACT_INTEGERS = 2**53  # from here, Python's integers and floats part ways
WORDS = {  # for an intermediate result that is the value of one of these functions
    sp.exp: "exponential",
    sp.log: "logarithm",
    sp.Abs: "distance",
    in_logs.log_prentice_tails: "tails",
    in_logs.log_gamma_tails: "tails",
    in_logs.log_beta_tails: "tails",
}


@dataclass(frozen=True)
class Formula:
    """A stable expression in X, which becomes a function of a log-scale number. X is t, or `time` gives t in X.

    A tuple of expressions gives a list of numbers.
    """

    name: str
    expression: Expr
    time: Expr | None = None


@dataclass(frozen=True)
class LogFormula:
    """Expressions from `in_logs`, which become one function of plain floats."""

    name: str
    variable: Expr
    results: tuple[Expr, ...]


@dataclass(frozen=True)
class PlainNumber:
    """An expression from `in_logs` in the parameters alone."""

    expression: Expr


@dataclass(frozen=True)
class OfOrder:
    """A moment, by the logarithms of its factors, from `in_logs`. It is infinite unless each condition is positive."""

    logs: tuple[Expr, ...]
    conditions: tuple[Expr, ...]


@dataclass(frozen=True)
class Deferred:
    """A call that makes a frozen law, as a function of this name: a kernel calls it only if it needs that law."""

    name: str
    call: "Call"
    kind: str = "_FrozenLaw"
    note: str = ""


@dataclass(frozen=True)
class Kernel:
    """A kernel itself, as an argument of another."""

    name: str


@dataclass(frozen=True)
class Member:
    """An attribute of what a call gives."""

    call: "Call"
    name: str


@dataclass(frozen=True)
class Call:
    """A call of a kernel. With a `name`, its result is kept in a variable of that name. A `note` stands over it."""

    kernel: str
    arguments: tuple[object, ...]
    name: str | None = None
    keywords: Mapping[str, object] = field(default_factory=dict, hash=False)
    note: str = ""


def kernel_name(call: Expr) -> str:
    names = {fn.Phi: "normal_cdf", sp.loggamma: "log_gamma", sp.Abs: "magnitude", sp.LambertW: "lambertw"}
    return str(names.get(call.func, call.func.__name__))


@functools.lru_cache(maxsize=1024)
def in_adding_order(total: Expr) -> list[Expr]:
    """What is added comes before what is taken away, so that no partial sum cancels unless the whole does."""
    terms = total.as_ordered_terms()
    return sorted(terms, key=lambda term: bool(term.as_coeff_Mul()[0] < 0)) if len(terms) > 2 else list(terms)


class _Printer(StrPrinter):  # type: ignore[misc]
    """Python, in which every function is a kernel's. `names` has the symbols that go by another name."""

    printmethod = "_kernel_code"

    def __init__(self, names: dict[str, str]) -> None:
        super().__init__()
        self.names = names

    def _print_Symbol(self, e: Expr) -> str:
        return self.names.get(e.name) or str(e.name)

    def _print_Function(self, e: Expr) -> str:
        if isinstance(e, fn.Exact):
            return f"({self._print(e.args[0])})"
        if isinstance(e, AppliedUndef):  # one that the module defines for itself
            return f"{e.name}({self._print(e.args[0])})"
        return f"_{kernel_name(e)}({self.stringify(e.args, ', ')})"

    def _as_ordered_terms(self, e: Expr, order: str | None = None) -> list[Expr]:
        return list(in_adding_order(e))

    def _print_Pow(self, e: Expr, rational: bool = False) -> str:
        return str(super()._print_Pow(e, rational=True))

    def _print_Rational(self, e: Expr) -> str:
        if max(abs(e.p), e.q) < EXACT_INTEGERS:
            return str(e.p) if e.q == 1 else f"{e.p}/{e.q}"
        if _is_beyond_floats(e):
            return f"({'-' * (e.p < 0)}{self._print(sp.exp(sp.log(abs(e)).evalf(17), evaluate=False))})"
        return repr(float(e))

    _print_Integer = _print_Rational

    def _print_Pi(self, e: Expr) -> str:
        return "_PI"

    def _print_EulerGamma(self, e: Expr) -> str:
        return "_EULER"

    def _print_Exp1(self, e: Expr) -> str:
        return self._print_Function(sp.exp(1, evaluate=False))

    def _print_NaN(self, e: Expr) -> str:
        """A rule met a pole. The check of this code fails, and the next route is tried."""
        return "(0*_INFINITY)"

    _print_ComplexInfinity = _print_NaN

    def _print_Infinity(self, e: Expr) -> str:
        return "_INFINITY"

    def _print_NegativeInfinity(self, e: Expr) -> str:
        return "-_INFINITY"


class _NumberPrinter(_Printer):
    """For a number in the parameters alone. The size of one stays a float, so that 1/|k| - 2 is 0 at k = 1/2."""

    def _print_Function(self, e: Expr) -> str:
        return f"abs({self._print(e.args[0])})" if _is_plain_size(e) else super()._print_Function(e)


def _is_beyond_floats(e: Expr) -> bool:
    return bool(e.is_Rational and e != 0 and not 1e-300 < abs(e) < 1e300)


def _is_plain_size(e: Expr) -> bool:
    return e.func == sp.Abs and not e.args[0].has(sp.Function, sp.E)


class _FloatPrinter(_Printer):
    """The same for plain floats, where NumPy has many of the functions."""

    _as_ordered_terms = StrPrinter._as_ordered_terms  # these are logarithms, of either sign

    def _print_Function(self, e: Expr) -> str:
        if e.func == sp.log and _is_beyond_floats(e.args[0]):
            return f"({float(e)!r})"
        if e.func == in_logs.softplus:
            return f"np.logaddexp(0, {self._print(e.args[0])})"
        if e.func == in_logs.one_tail:
            return f"{self._print(e.args[0])}[{e.args[1]}]"
        if e.func in (sp.atan, sp.asinh):
            return f"np.arc{e.func.__name__[1:]}({self._print(e.args[0])})"
        if e.func in (sp.exp, sp.log, sp.sin, sp.cos, in_logs.expm1, in_logs.logaddexp, in_logs.absolute):
            return f"np.{e.func.__name__}({self.stringify(e.args, ', ')})"
        return super()._print_Function(e)


def _fresh(stem: str, taken: Iterable[str]) -> str:
    """The stem, or the first of stem_2, stem_3, ... that is free."""
    taken = set(taken)
    numbered = (f"{stem}_{number}" for number in itertools.count(2))
    return next(name for name in itertools.chain([stem], numbered) if name not in taken)


def _kind(e: Expr) -> str:
    """A word for an intermediate result."""
    if _is_negation(e):
        return f"minus_{_kind(e.args[1])}"
    if e.is_Pow:
        return "inverse" if e.exp == -1 else "power"
    if isinstance(e, AppliedUndef):
        return "value"
    if e.is_Function:
        return WORDS.get(e.func, e.func.__name__.lower())
    return "total" if e.is_Add else "product"


def _is_negation(e: Expr) -> bool:
    return bool(e.is_Mul and len(e.args) == 2 and e.args[0] == -1)


def _pieces(code: str, room: int, depth: int = 0) -> list[str]:
    """Cut before signs and after commas, within no more brackets than it takes for each piece to fit."""
    if len(code) <= room or depth > code.count("("):
        return [code]
    gaps = [gap.start() for gap in re.finditer(r" (?=[-+] )|(?<=,) ", code)]
    cuts = [gap for gap in gaps if code.count("(", 0, gap) - code.count(")", 0, gap) <= depth]
    parts = (code[start + 1 : end] for start, end in itertools.pairwise([-1, *cuts, len(code)]))
    return [piece for part in parts for piece in _pieces(part, room, depth + 1)]


def _wrapped(statement: str, depth: int) -> list[str]:
    """An assignment or a return within a formula, over several lines if it is too long for one."""
    room = WIDTH - depth * len(INDENT)
    start = re.match(r"return |\w+ = ", statement)
    if len(statement) <= room or not start:
        return [statement]
    lines = [""]
    for piece in _pieces(statement[start.end() :], room - len(INDENT)):
        if lines[-1] and len(f"{INDENT}{lines[-1]} {piece}") > room:
            lines.append("")
        lines[-1] = f"{lines[-1]} {piece}".lstrip()
    return [f"{start.group()}(", *(INDENT + line for line in lines), ")"]


def _comment(note: str) -> list[str]:
    return textwrap.wrap(note, WIDTH - len(INDENT), initial_indent="# ", subsequent_indent="# ")


class _Writer:
    """Gathers the definitions that a plan's result needs, each once, and each before its first use."""

    def __init__(self, parameters: Sequence[str]) -> None:
        self.blocks: list[list[str]] = []
        self.defined: dict[object, str] = {}
        self.depth = 1  # of the function that is being written
        self.names = {"np": _fresh("np", [*parameters, "np"])}  # a parameter must not hide NumPy
        self.arguments = [self.names.get(name, name) for name in parameters]

    def free_name(self, stem: str, *others: str) -> str:
        return _fresh(stem, [*self.arguments, *self.defined.values(), *others])

    def define(self, node: object, stem: str) -> str:
        self.defined[node] = self.free_name(stem)
        return self.defined[node]

    def show(self, node: object) -> str:
        """The code for a node of a plan."""
        match node:
            case list() | tuple():
                return f"[{', '.join(map(self.show, node))}]"
            case dict():
                return f"{{{', '.join(f'{key!r}: {self.show(value)}' for key, value in node.items())}}}"
            case None | str() | int():
                return repr(node)
            case Kernel():
                return f"_{node.name}"
            case Member():
                return f"{self.show(node.call)}.{node.name}"
            case _ if node in self.defined:
                return self.defined[node]
            case Formula():
                return self.formula(node)
            case LogFormula():
                return self.log_formula(node)
            case PlainNumber():
                return str(_FloatPrinter(self.names).doprint(node.expression))
            case OfOrder():
                return self.moment(node)
            case Deferred():
                return self.deferred(node)
            case Call():
                return self.call(node)
        return self.number(node, self.names)

    def number(self, e: Expr, names: dict[str, str]) -> str:
        """Code for a plain float: functions give log-scale numbers."""
        e = spelled(e)
        code = str(_NumberPrinter(names).doprint(e))
        is_plain = all(map(_is_plain_size, e.atoms(sp.Function))) and not e.has(sp.E)
        is_plain &= not any(map(_is_beyond_floats, e.atoms()))
        return code if is_plain else f"_real({code})"

    def call(self, node: Call) -> str:
        arguments = [self.show(argument) for argument in node.arguments]
        arguments += [f"{keyword}={self.show(value)}" for keyword, value in node.keywords.items()]
        code = f"_{node.kernel}({', '.join(arguments)})"
        if not node.name:
            return code
        self.blocks.append([*_comment(node.note), *_wrapped(f"{self.define(node, node.name)} = {code}", self.depth)])
        return self.defined[node]

    def steps(self, results: Sequence[Expr], printer: _Printer) -> tuple[list[str], list[str]]:
        """A line for each shared intermediate, and the code of each result."""
        shared, results = sp.cse(results, symbols=sp.numbered_symbols("_shared"), order="canonical")
        lines = []
        unnamed: dict[Expr, Expr] = {}  # -x is as short as any name for it
        for symbol, definition in shared:
            e = definition.xreplace(unnamed)
            if _is_negation(e) and e.args[1].is_Symbol:
                unnamed[symbol] = e
                continue
            printer.names[symbol.name] = self.free_name(_kind(e), *printer.names.values())
            lines.append(f"{printer.names[symbol.name]} = {printer.doprint(e)}")
        return lines, [printer.doprint(result.xreplace(unnamed)) for result in results]

    def function(self, node: object, stem: str, signature: str, lines: Sequence[str]) -> str:
        body = [INDENT + piece for line in lines for piece in _wrapped(line, self.depth + 1)]
        self.blocks.append([f"def {self.define(node, stem)}{signature}:", *body])
        return self.defined[node]

    def formula(self, node: Formula) -> str:
        variable = "t" if node.time is None else self.free_name("x")
        printer = _Printer(self.names | {X.name: variable})
        parts = self.with_calls(node.expression, node)
        lines, results = self.steps(list(parts) if isinstance(parts, sp.Tuple) else [parts], printer)
        if node.expression.has(fn.soundest, fn.sloped, fn.area, fn.composed):
            lines.insert(0, f"{variable} = _with_bound({variable})")
        if node.time not in (None, NO_TIME):
            lines.insert(0, f"# t = {printer.doprint(node.time)}")
        if isinstance(parts, sp.Tuple):
            lines.append(f"return [{', '.join(results)}]")
            return self.function(node, node.name, f"({variable}: _LogNumber) -> list[_LogNumber]", lines)
        lines.append(f"return {results[0]}" if node.expression.has(X) else f"return _log_number({results[0]})")
        return self.function(node, node.name, f"({variable}: _LogNumber) -> _LogNumber", lines)

    def with_calls(self, e: Expr, within: Formula) -> Expr:
        """Each integral is solved once for a set of parameters, outside the formula that calls it."""
        if e.func == fn.area:
            value, rate, side = e.args
            formulas = Formula("cancelling", value, within.time), Formula("rate", rate, within.time)
            return sp.Function(self.show(Call("area", (*formulas, int(side)), "integral")))(X)
        if e.func == fn.composed:
            outer = Call("composed", (Formula("near_end", e.args[0], NO_TIME),), "of_distance")
            return sp.Function(self.show(outer))(self.with_calls(e.args[2], within))
        return e.func(*(self.with_calls(arg, within) for arg in e.args)) if e.has(fn.area, fn.composed) else e

    def log_formula(self, node: LogFormula) -> str:
        variable = self.free_name(node.variable.name.lstrip("_"))
        lines, results = self.steps(node.results, _FloatPrinter(self.names | {node.variable.name: variable}))
        kind = "_Real"
        if len(results) > 1:
            outputs = [self.free_name(name) for name in ("log_cdf", "log_sf")]
            lines += [f"{name} = {result}" for name, result in zip(outputs, results, strict=True)]
            results, kind = outputs, "tuple[_Real, _Real]"
        lines.append(f"return {', '.join(results)}")
        return self.function(node, node.name, f"({variable}: _Real) -> {kind}", lines)

    def moment(self, node: OfOrder) -> str:
        order = self.free_name("order")
        printer = _FloatPrinter(self.names | {ORDER.name: order})
        logs, conditions = (", ".join(map(printer.doprint, part)) for part in (node.logs, node.conditions))
        return self.function(
            node, "moment", f"({order}: _Real) -> _Product", [f"return _Product([{logs}], [{conditions}])"]
        )

    def deferred(self, node: Deferred) -> str:
        """All that it alone needs is defined within it, so that nothing is computed before it is called."""
        outer = self.blocks, self.defined, self.depth
        self.blocks, self.defined, self.depth = [], dict(self.defined), self.depth + 1
        body = textwrap.indent(self.body(node.call, node.note), INDENT)
        self.blocks, self.defined, self.depth = outer
        self.blocks.append([f"def {self.define(node, node.name)}() -> {node.kind}:", body])
        return self.defined[node]

    def body(self, plan: object, description: str) -> str:
        """Of a function that returns what the plan gives."""
        note, output = (plan.note, replace(plan, name=None)) if isinstance(plan, Call) else ("", plan)
        last = [*_comment(note), *_wrapped(f"return {self.show(output)}", self.depth)]
        lines = [textwrap.fill(f'"""{description}"""', WIDTH - self.depth * len(INDENT))] if description else []
        follows_function = False
        for block in [*self.blocks, last]:
            is_function = block[0].startswith("def ")
            if lines and (is_function or follows_function):
                lines.append("")
            lines += block
            follows_function = is_function
        return "\n".join(lines)


def function_text(name: str, parameters: Sequence[str], kind: str, description: str, plan: object) -> str:
    """A function with the parameters as inputs, the plan's formulas and laws as intermediates, and one output.

    `kind` is the type of that output.
    """
    writer = _Writer(parameters)
    header = f"def {name}({', '.join(f'{argument}: _Real' for argument in writer.arguments)}) -> {kind}:"
    return header + "\n" + textwrap.indent(writer.body(plan, description), INDENT)
