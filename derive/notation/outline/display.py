"""Cut a displayed formula into its equal forms, its pieces and its conditions."""

import re
from dataclasses import dataclass, field, replace

from derive.notation.formula import refuse_long
from derive.notation.latex import OPENING
from derive.notation.outline.conditions import ANY_SIGN, COMMA, NAME, SIGNS, Condition, conditions_in
from derive.notation.outline.spans import (
    GAP,
    NEXT_COLUMN,
    NEXT_ROW,
    OTHERWISE,
    WIDE_GAPS,
    Span,
    overwritten,
    without_layout,
)
from derive.notation.tokens import Source

MOST_ROWS = 16

_CASES = re.compile(
    r"""
    (?P<brace> (?: \\left \s* )? \\ (?: \{ | lbrace ) \s* (?P<group> \{ \s* )? )?
    \\begin \{ (?P<kind> d?cases\*? | (?P<array> array ) | (?(brace) (?: matrix | aligned | gathered ) | (?!) ) ) \}
    (?(array) \s* \{ (?: [^{}] | \{ [^{}]* \} )* \} )
    (?P<rows> .*? )
    \\end \{ (?P=kind) \} (?(group) \s* \} ) (?: \s* \\right \s* \. )?
    """,
    re.VERBOSE | re.DOTALL,
)
_CASES_MARK = "▢"
_COMPARISON = "|".join(pattern for sign, pattern in SIGNS.items() if sign != "=") + r"|=(?=\s*\d+\s*,\s*\d)"
_INDICATOR = (
    r"(?:(?:\\cdot|\\times|\*)\s*)?(?:\\(?:mathbb|mathbbm|mathds|mathbf)\s*(?:\{\s*[1I]\s*\}|[1I])|I|\\chi|1(?=_))"
)
_SET = r"[(\[][^(){}]*,[^(){}]*[)\]]|\\mathbb\{R\}[_^](?:\+|\{\+\})"
_ON_SET = rf"{_INDICATOR}\s*_\s*\{{\s*(?P<set>{_SET})\s*\}}\s*\(\s*(?P<time>[a-z])\s*\)"
_BRACKETS = (("(", ")"), ("[", "]"), (r"\{", r"\}"), ("{", "}"))
_EVENT = re.compile(r"P(?:r|rob)?\s*\}?\s*$")
# A form that only names a function, as 1 - F(x), f(x)/S(x) and P(X > x) do, says nothing that can be checked.
_UNDEFINED = re.compile(
    r"""
      (?<! [A-Za-z] ) [FfGgHhRSpr] \}? (?: ' | _ \w | _ \{ [^{}]* \} )* \s* \( \s* [a-z] \s* [);,|]
    | P (?: r | rob )? \s* \}? \s* (?: [(\[] | \\\{ ) \s* [A-Z] | \\int
    """,
    re.VERBOSE,
)
_ZERO_OTHERWISE = rf"{COMMA}\s*+(?:=\s*+)?0[\s,]*+{OTHERWISE}"  # after the conditions, where it adds nothing
_COMMA_IN_NUMBER = re.compile(rf"(?<=\d),\d(?![\d.]*+\s*+(?:{ANY_SIGN}))")  # but f(x) = 1,0 < x < 1 has none
_AFTER_CONDITION = re.compile(rf"[\s.]*?(?:{COMMA}|\Z|{_INDICATOR}|\()")
_ENDING = re.compile(rf"(?:[.,]? *[{WIDE_GAPS}]\s*+\(\d[\d.]*\))?[\s.]*+\Z")  # the equation's number, and a stop


@dataclass(frozen=True)
class Row:
    """One piece of a formula. It holds in any of its `regions`; if it has none, it holds otherwise."""

    formula: Source
    regions: list[list[Condition]] = field(default_factory=list)


@dataclass(frozen=True)
class Outline:
    """`equals` are the further forms in a chain f(x) = A = B."""

    rows: list[Row]
    equals: list[Source] = field(default_factory=list)
    conditions: list[Condition] = field(default_factory=list)

    @property
    def formulas(self) -> list[Source]:
        """All that define the law, with what a closing "where z = …" adds."""
        meanings = [one.right for one in self.conditions if one.sign == "=" and isinstance(one.right, Source)]
        return [*(row.formula for row in self.rows), *meanings]


def outline(source: Source) -> Outline:
    refuse_long(source)
    opening = OPENING.match(source.text)
    start = opening.end() if opening else 0
    cases = _CASES.search(source.text, start)
    text = source.text
    if cases:
        text = text[: cases.start()] + _CASES_MARK * len(cases[0]) + text[cases.end() :]
    page = overwritten(without_layout(text), _ZERO_OTHERWISE, "")
    body = Span(source, page, start, start, len(page))
    if not (cases or re.search(f"{ANY_SIGN}|{_ON_SET}", body.text)):
        return Outline([Row(source)])
    formula, conditions = _formula_and_conditions(_with_commas_for_brackets(_without_ending(body)))
    forms = formula.cut("=") if opening else [formula]
    forms = [form for form in forms[:-1] if not _UNDEFINED.search(form.text)] + forms[-1:]
    first, *others = sorted(forms, key=lambda form: _CASES_MARK not in form.text)
    rows = _rows(first, cases) if cases else [Row(first.excerpt())]
    return Outline(rows, [form.excerpt() for form in others], conditions_in(conditions))


def after_sign(source: Source, start: int) -> tuple[list[str], list[Condition]]:
    """The equal forms of a claim's right side, which starts here, and the conditions that are printed after them."""
    forms, conditions = _right_side(source, start)
    return forms, conditions_in(conditions)


def equal_forms(source: Source, start: int) -> tuple[list[str], str]:
    """The same, with the conditions as text."""
    forms, conditions = _right_side(source, start)
    return forms, f", {conditions.text.lstrip(',;')}" if conditions.text else ""


def _right_side(source: Source, start: int) -> tuple[list[str], Span]:
    whole = _without_ending(Span(source, without_layout(source.text), 0, start, len(source.text)))
    nothing = whole.between(whole.end, whole.end)
    has_parts = any(whole.find(f"[,;{GAP}{WIDE_GAPS}]"))
    formula, conditions = _formula_and_conditions(whole) if has_parts else (whole, nothing)
    *earlier, last = formula.cut("(?<![<>])=")
    as_typed = [source.text[form.start : form.end] for form in (*earlier, last)]
    return [*as_typed[:-1], last.text if conditions.text else as_typed[-1]], conditions


def _without_ending(span: Span) -> Span:
    ending = _ENDING.search(span.page, span.start, span.end)
    assert ending  # it may be empty
    return span.between(span.start, ending.start())


def _with_commas_for_brackets(span: Span) -> Span:
    """Conditions may be in brackets, or be an indicator: I(x > 0) or I_{(0, 1)}(x). Make each a plain condition."""
    page = span.page
    for match in span.find(_ON_SET):
        _refuse_sum_before(span, match.start())
        _refuse_factor_after(span, match.end())
        before = f",{match['time']}∈".ljust(match.start("set") - match.start())
        page = page[: match.start()] + f"{before}{match['set']},".ljust(len(match[0])) + page[match.end() :]
    span = replace(span, page=page)
    for match in span.find(rf"(?P<indicator>{_INDICATOR}\s*_?\s*)?(?P<opener>[(\[]|\\\{{|(?<=_)\{{)"):
        end = span.bracket_end(match.start("opener"))
        inner = span.between(match.start("opener"), end).inside(*_BRACKETS)
        inner = inner and (inner.inside(*_BRACKETS) or inner)
        if not (inner and any(inner.find(_COMPARISON))) or _EVENT.search(page, span.start, match.start()):
            continue
        if match["indicator"] or re.match(r"[^\s,;]", span.page[span.start : match.start()][-1:]):  # as in a + b(t > 1)
            _refuse_sum_before(span, match.start())
        _refuse_factor_after(span, end)
        lead, tail = ",".ljust(inner.start - match.start()), ",".ljust(end - inner.end)
        page = page[: match.start()] + lead + page[inner.start : inner.end] + tail + page[end:]
    return replace(span, page=page)


def _refuse_sum_before(span: Span, indicator: int) -> None:
    factors = span.between(span.start, indicator).cut("=")[-1]
    if any(sign.start() > factors.column for sign in factors.find("[-+−]")):
        span.source.fail(indicator, r"an indicator must multiply the whole formula. Write pieces with \begin{cases}.")


def _refuse_factor_after(span: Span, end: int) -> None:
    if not _AFTER_CONDITION.match(span.page, end, span.end):
        span.between(end, span.end).refuse(
            "an indicator, or a condition in brackets, must come after the whole formula."
        )


def _refuse_comma_in_number(span: Span, border: int) -> None:
    if _COMMA_IN_NUMBER.match(span.page, border):
        span.source.fail(border, "a number cannot hold a comma. Write it as 0.5 or 1000.")


def _formula_and_conditions(span: Span) -> tuple[Span, Span]:
    """A comma parts them, or else a gap."""
    comma = next((match.start() for match in span.find(r"[,;](?!\s*=)")), span.end)
    sign = next((match.start() for match in span.find(_COMPARISON)), span.end)
    if not any(span.between(min(comma, sign), span.end).find(ANY_SIGN)):
        return span, span.between(span.end, span.end)
    before = span.between(span.start, min(comma, sign))
    last = before.items(f"[{GAP}{WIDE_GAPS}]")[-1:]
    has_gap = bool(last) and bool(re.search(r"[^-+*/=\s]$", span.between(span.start, last[0].start).text))
    if sign < comma and not has_gap:
        span.source.fail(sign, "put a comma between the formula and its conditions.")
    is_cut_at_gap = sign < comma or (has_gap and _starts_a_list(last[0], span.between(comma, span.end)))
    cut = last[0].start if is_cut_at_gap else comma
    _refuse_comma_in_number(span, comma)
    _refuse_name_apart(span.between(cut, span.end))
    return span.between(span.start, cut), span.between(cut, span.end)


def _refuse_name_apart(conditions: Span) -> None:
    r"""In "a,t, \quad a > 0" the t is nearer to the formula than to the conditions."""
    first, *others = conditions.cut(ANY_SIGN)[0].items(f"[{WIDE_GAPS}]") or [conditions]
    if others and (names := first.items(COMMA)):
        names[0].refuse("a comma cuts this off from the formula, and a gap from the conditions. Leave one of them out.")


def _starts_a_list(last: Span, rest: Span) -> bool:
    r"""Whether what ends the formula may instead start its conditions, as α does in "… \quad α, β > 0"."""
    subjects = rest.cut(ANY_SIGN)[0]
    names = [last.text, *(item.text for item in subjects.items(COMMA))]
    is_list = len(set(names)) == len(names) and all(re.fullmatch(NAME, name) for name in names)
    if not is_list or any(subjects.find(f"[{WIDE_GAPS}]")):
        return False
    gap = last.page[len(last.page[: last.column].rstrip()) : last.column]
    if not set(gap) & set(WIDE_GAPS):
        last.refuse("this is ambiguous: it could be a factor, or start the conditions. Put a comma before those.")
    return True


def _rows(form: Span, cases: re.Match[str]) -> list[Row]:
    """Each piece is the whole form, with that row in brackets where the cases stood."""
    start, end = cases.span("rows")
    rows_text = without_layout(cases["rows"])
    table = replace(form, page=form.page[:start] + rows_text + form.page[end:], start=start, end=end)
    if _CASES_MARK not in form.text or "\\begin" in rows_text:
        table.refuse("cases must be the formula, or a factor of it, and cannot hold other cases.")
    has_factor_before = re.search(
        r"[^-+*/(\[{\s](?<!\\cdot)(?<!\\times)$", form.between(form.start, cases.start()).text
    )
    opener = "*(" if has_factor_before else "("
    rows = []
    for line in table.items(NEXT_ROW):
        value, conditions = _cells(_without_cell_braces(line))
        inner = opener.ljust(value.start - cases.start()) + value.page[value.start : value.end]
        page = form.page[: cases.start()] + f"{inner})".ljust(len(cases[0])) + form.page[cases.end() :]
        rows.append(Row(replace(form, page=page).excerpt(), _regions(conditions)))
    if not 0 < sum(len(row.regions) or 1 for row in rows) <= MOST_ROWS:
        table.refuse(f"cases must have from 1 to {MOST_ROWS} rows.")
    return rows


def _without_cell_braces(line: Span) -> Span:
    """Equation editors put each cell in braces."""
    page = line.page
    for cell in line.items(NEXT_COLUMN):
        if inner := cell.inside(("{", "}")):
            page = page[: inner.start - 1] + f" {page[inner.start : inner.end]} " + page[inner.end + 1 :]
    return replace(line, page=page)


def _cells(line: Span) -> tuple[Span, Span]:
    line = _with_commas_for_brackets(_without_ending(line.between(line.column, line.end)))
    if border := next(line.find(f"[,;{NEXT_COLUMN}]|(?={OTHERWISE})"), None):
        _refuse_comma_in_number(line, border.start())
        _refuse_name_apart(line.between(border.end(), line.end))
        return line.between(line.start, border.start()), line.between(border.end(), line.end)
    return _formula_and_conditions(line)


def _regions(cell: Span) -> list[list[Condition]]:
    if re.search(OTHERWISE, cell.text):
        rest = replace(cell, page=overwritten(cell.page, OTHERWISE, ""))
        if rest.items(COMMA):
            rest.refuse("put any other condition after the cases.")
        return []
    if not cell.items(COMMA):
        cell.refuse("this piece needs a condition, or the word otherwise.")
    return [conditions_in(part) for part in cell.items(r"\bor\b")]
