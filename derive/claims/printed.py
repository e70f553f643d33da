"""A claim as a paper prints it, put into the words of the language. Nothing here reads a formula."""

import re
from collections.abc import Callable

from derive.claims.subject import Subject, spelled
from derive.claims.values.quantities import QUANTITIES
from derive.notation.outline import Condition, Side, after_sign, without_layout
from derive.notation.tokens import Source

# The letters that stand for a law's own functions anywhere in a claim, unless they have another meaning.
FUNCTION_LETTERS = {
    "f": "pdf",
    "F": "cdf",
    "S": "survival",
    "R": "survival",
    "h": "hazard",
    "H": "cumhazard",
    "Q": "quantile",
    "M": "mgf",
}
NAME = r"(?:\\[A-Za-z]+|[^\W\d]\w*?)(?:_(?:\w|\\[A-Za-z]+|\{[\w\\,: ]*\}))?"

_OPEN = r"\s*(?:\\(?:left|[bB]igg?l?)\s*)?(?:[(\[]|\\\{)\s*"
_CLOSE = r"\s*(?:\\(?:right|[bB]igg?r?)\s*)?(?:[)\]]|\\\})"
_SCRIPT = r"\{(?:[^{}]|\{[^{}]*\})*\}|\\[A-Za-z]+|\w"
_PRIME = r"(?:['′]|\^\s*(?:\\prime|'|\{\s*(?:\\prime|['′]|\{\s*\\prime\s*\})\s*\}))"
_ALONE = r"(?<![\\A-Za-z_])"
_LIFE = "[XTY]"
_OF_THE_LAW = rf"_(?:{_LIFE}|\{{\s*(?:{_LIFE}|[A-Z][A-Za-z-]+|\\(?:mathrm|text)\{{[A-Z][A-Za-z-]+\}})\s*\}})"
_MU = rf"(?:\\mu|μ|{_ALONE}mu|{_ALONE}m)"
_UPRIGHT = re.compile(r"\\(?:mathrm|mathbb|operatorname|text|textrm|mbox)\s*\{\s*(\w+)\s*\}|\{\s*\\rm\s+(\w+)\s*\}")


def _upright(word: str) -> str:
    commands = "mathrm|mathbb|mathbf|operatorname|text|textrm|mbox"
    return rf"(?:\\(?:{commands})\s*\{{\s*(?:{word})\s*\}}|\{{\s*\\rm\s+(?:{word})\s*\}}|{_ALONE}(?:{word}))"


_SIGNS = {
    r"≤|\\le(?:q|qslant)?(?![A-Za-z])": "<=",
    r"≥|\\ge(?:q|qslant)?(?![A-Za-z])": ">=",
    r"≠|\\neq?(?![A-Za-z])": " != ",
    r"→|\\(?:to|rightarrow)(?![A-Za-z])": "->",
    r"\\lt(?![A-Za-z])": "<",
    r"\\gt(?![A-Za-z])": ">",
    r"\\(?:text|mbox)\s*\{\s*as\s*\}": " as ",
    r"(\s(?:is|be|starts|ends)\s[A-Za-z, -]+?),?\s(?:for|when)\s": r"\1 if ",
    "==": "=",
    "∞": " inf ",
    r"[&$]|\\\\": " ",
}
_EXPECTED = _upright("E") + _OPEN
_CHANCE = rf"(?:\\Pr|{_upright('P|Pr')}){_OPEN}{_LIFE}\s*"
_EVENT = rf"([^()\[\]<>=|,]+?){_CLOSE}"
# Each form of a quantity, and its words. {} is the form's own group, without its braces.
_QUANTITIES = {
    rf"{_EXPECTED}{_LIFE}{_CLOSE}": "mean",
    rf"{_EXPECTED}{_LIFE}\s*\^\s*(-?\w+|\([^()]*\)|{_SCRIPT}){_CLOSE}": "moment({})",
    rf"{_EXPECTED}e\s*\^\s*\{{\s*(\w|\\[A-Za-z]+ )\s*{_LIFE}\s*\}}{_CLOSE}": "mgf({})",
    rf"{_upright('Var|var|V')}{_OPEN}{_LIFE}{_CLOSE}": "variance",
    rf"{_MU}\s*_\s*({_SCRIPT})\s*{_PRIME}": "moment({})",
    rf"{_MU}\s*{_PRIME}\s*_\s*({_SCRIPT})": "moment({})",
    rf"\{{{_MU}\s*{_PRIME}\}}\s*_\s*({_SCRIPT})": "moment({})",
    rf"{_CHANCE}<={_EVENT}": "cdf({})",
    rf"{_CHANCE}>{_EVENT}": "survival({})",
    rf"{_CHANCE}={_EVENT}": "pdf({})",
    rf"\\(?:bar|overline)\s*(?:F|\{{\s*F\s*\}})(?:{_OF_THE_LAW})?(?={_OPEN})": "survival",
    rf"{_ALONE}F(?:{_OF_THE_LAW})?\s*\^\s*\{{\s*-1\s*\}}(?={_OPEN})": "quantile",
    rf"{_ALONE}[hH]{_OPEN}X{_CLOSE}": "entropy",
}
# Those that are sure only as the whole of a left side.
_LEFT_SIDES = {
    r"(\\mu|μ|mu)": "mean",
    r"(\\sigma|σ|sigma)\s*(?:\^\s*(?:2|\{\s*2\s*\})|²)": "variance",
    r"((?:[xt]|VaR)_(?:([pqu])|\{\s*([pqu]|0\.\d+)\s*\}))": "quantile({})",
    r"(m|\\mu|μ)\s*\(\s*([xt])\s*(?:[;|][^()]*)?\)": "mrl({})",
}
_SUBSCRIPTED = re.compile(rf"{_ALONE}([{''.join(FUNCTION_LETTERS)}]){_OF_THE_LAW}(?={_OPEN})")
_POLYGAMMA = re.compile(r"(\\[pP]si|ψ)\s*(?:('+)|\^\s*\{\s*((?:\\prime\s*)+)\}|\^\s*\{\s*\((\w)\)\s*\})")
_LIMIT = re.compile(r"\s*\\lim(?:\\limits)?\s*_\s*\{(.+?->.+?)(?:\^(?:[-+]|\{[-+]\}))?\s*\}(?![_^}])(.+)", re.DOTALL)


def in_usual_signs(claim: str) -> str:
    for spelling, sign in _SIGNS.items():
        claim = re.sub(spelling, sign, claim)
    return claim


def looks_printed(text: str) -> bool:
    """Whether it has a backslash or a script in braces, or opens as F(x) does."""
    return bool(re.search(r"\\|[_^]\{|\A\s*[A-Za-z]\s*[(\[]", text))


def in_own_words(text: str, subject: Subject) -> str:
    r"""With E(X^2), \mu_2', \bar F and their like as quantities, and F_X(x; a, b) as F(x)."""

    def unless_known(words: str) -> Callable[[re.Match[str]], str]:
        def replacement(match: re.Match[str]) -> str:
            if any(map(subject.knows, re.findall("[A-Z]", match[0])[:1])):
                return match[0]
            return f" {words.format(*map(_without_braces, match.groups()))}"

        return replacement

    for form, words in _QUANTITIES.items():
        text = re.sub(form, unless_known(words), text)
    text = _SUBSCRIPTED.sub(lambda match: match[0] if subject.knows(match[0]) else match[1], text)
    text = _POLYGAMMA.sub(lambda match: rf"\psi_{{{match[4] or len(match[2] or '') or match[3].count('p')}}}", text)
    return _without_lists(text, subject)


def left_side(opening: str, subject: Subject) -> str:
    """Without its layout, so that a name and its argument can be told. A usual letter for a quantity becomes that."""
    text = " ".join(_UPRIGHT.sub(lambda match: match[1] or match[2], without_layout(opening)).split())
    if named := re.fullmatch(rf"(.+_.+?)\s*[(\[]\s*{_LIFE}\s*[)\]]", text):  # as in VaR_p(X)
        text = named[1]
    for form, words in _LEFT_SIDES.items():
        if (match := re.fullmatch(form, text)) and not subject.has_meaning(match[1]):
            return words.format(*filter(None, match.groups()[1:]))
    return text


def limit_in(opening: str) -> tuple[str, str] | None:
    r"""The formula of \lim_{x \to 0} h(x), and its approach."""
    match = _LIMIT.fullmatch(opening)
    return (match[2], match[1]) if match else None


def right_side(text: str, start: int, subject: Subject) -> tuple[list[str], list[str], dict[str, str]]:
    """What follows a claim's sign: its equal forms, its conditions, and what any "where z = …" says."""
    forms, found = after_sign(Source(text, "the claim"), start)
    conditions, letters = [], {}
    for one in found:
        left, right = _text_of(one.left), _text_of(one.right)
        if one.sign == "=" and _is_new(left, text[:start], subject):
            letters[left] = right
        elif left != "-oo" and right != "oo":
            is_turned = left.lstrip("-").replace(".", "").isdigit()  # a > 1 comes as 1 < a
            conditions.append(
                f"{right} {one.sign.replace('<', '>')} {left}" if is_turned else f"{left} {one.sign} {right}"
            )
        conditions += _wholeness(one)
    return forms, list(dict.fromkeys(conditions)), letters


def _text_of(side: Side) -> str:
    return side.text.strip() if isinstance(side, Source) else str(side)


def _wholeness(condition: Condition) -> list[str]:
    name = condition.span.text
    return [f"{name} = floor({name})"] if condition.is_whole else []


def _is_new(name: str, opening: str, subject: Subject) -> bool:
    is_argument = re.search(rf"(?<![A-Za-z]){re.escape(name)}(?![A-Za-z])", opening)
    return bool(re.fullmatch(NAME, name)) and name not in ("t", "x") and not (is_argument or subject.has_meaning(name))


def _without_braces(script: str) -> str:
    return script[1:-1] if script.startswith("{") and script.endswith("}") else script


def _without_lists(text: str, subject: Subject) -> str:
    """F(x; a, b) is F(x) only if the list is the same wherever it stands, and is of the parameters."""
    letters = [letter for letter in (*FUNCTION_LETTERS, "g", "G") if not subject.knows(letter)]
    letters += [key for key, letter in subject.defined.items() if len(letter.arguments) == 1]
    names = "|".join(map(re.escape, [*letters, *(name for name, one in QUANTITIES.items() if one.argument)]))
    listed = re.compile(
        rf"(?<![\\A-Za-su-wz_])(?P<call>(?:{names})(?:\^(?:{_SCRIPT}))?{_OPEN}[^()\[\];,|]+?)"
        rf"(?:(?<!\\)[;,|]|\\(?:mid|vert)(?![A-Za-z]))(?P<list>[^()\[\]=]+?)(?P<end>{_CLOSE})"
    )
    lists = {_names_in(match["list"]) for match in listed.finditer(text)}
    if len(lists) != 1 or not _are_parameters(lists.pop(), subject):
        return text
    return listed.sub(r"\g<call>\g<end>", text)


def _names_in(listed: str) -> tuple[str, ...]:
    unadorned = re.sub(r"\\(?:boldsymbol|mathbf|bm|underline)\s*\{([^{}]*)\}", r"\1", without_layout(listed))
    return tuple("".join(name.split()) for name in re.split("[,;]", unadorned))


def _are_parameters(names: tuple[str, ...], subject: Subject) -> bool:
    """One letter may stand for them all."""
    if not all(re.fullmatch(NAME, name) and spelled(name) not in subject.free for name in names):
        return False
    return len(names) == 1 or all(map(subject.has_meaning, names))
