"""Read the text of a combination."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NoReturn, Protocol

from derive.laws import names
from derive.laws.combinations.combination import Combination
from derive.laws.combinations.descended import Descended
from derive.laws.combinations.generated import Generated
from derive.laws.combinations.numbering import leaves, numbered
from derive.laws.combinations.of_one import Defective, Discretized, KOutOfN, Order, Shifted, Truncated
from derive.laws.combinations.of_several import Mixture, Parallel, Sectional, Series, Stopped
from derive.laws.parent import Parent
from numeric.errors import InputError

KINDS: dict[str, type[Combination]] = {
    kind.word: kind
    for kind in (
        *(Mixture, Series, Parallel, Sectional),
        *(Shifted, Truncated, Defective, Stopped, Discretized, Order, KOutOfN),
    )
}
MOST_PARTS = 12
MOST_DEPTH = 12  # each level holds the formulas of those within it several times over
MOST_TOKENS = 200
MOST_DIGITS = 8  # of a whole number
SHOWN = 80  # characters of the text, in a message
_WORD = re.compile(r"[\w-]+")


class Library(Protocol):
    """Where the words of a combination are looked up."""

    def has_own(self, name: str) -> bool: ...

    def parent(self, name: str) -> Parent: ...

    def generator(self, name: str) -> Parent | None: ...


def combine(name: str, text: str, library: Library) -> Parent:
    """The parent that a combination's text stands for. Without a name, it gets one from its words."""
    tree = _Reader(text, library).whole()
    return _finished(replace(tree, name=name or tree.name))


def apply_generator(name: str, generator: Parent, baseline: Parent) -> Parent:
    tree = _joined(Generated.by(generator), [_as_written(baseline)])
    return _finished(replace(tree, name=name or tree.name))


def _finished(tree: Parent) -> Parent:
    if len(leaves(tree)) > MOST_PARTS:
        raise InputError(f"a combination may have up to {MOST_PARTS} parts.")
    if isinstance(tree, Stopped):
        raise InputError("stopped(...) never reaches a total of 1. Put it in a series with another part.")
    return replace(numbered(tree), written=tree) if isinstance(tree, Combination) else tree


def _as_written(parent: Parent) -> Parent:
    return parent.written if isinstance(parent, Combination) and parent.written else parent


class _Reader:
    """Recursive descent. An item is a whole number, a name, or a word with items in brackets."""

    def __init__(self, text: str, library: Library) -> None:
        self.shown, self.library = repr(text[:SHOWN]), library
        self.unread: list[str] = re.findall(rf"{_WORD.pattern}|\S", text)[::-1]
        if len(self.unread) > MOST_TOKENS:
            raise InputError(f"this combination is too long; it may have up to {MOST_PARTS} parts.")

    @property
    def next(self) -> str:
        return self.unread[-1] if self.unread else ""

    def refuse(self, problem: str) -> NoReturn:
        raise InputError(f"in the combination {self.shown}, {problem}.")

    def expect(self, *signs: str) -> str:
        if self.next not in signs:
            found = repr(self.next) if self.unread else "the end"
            self.refuse(f"{' or '.join(map(repr, signs))} was expected, not {found}")
        return self.unread.pop()

    def whole(self) -> Parent:
        tree = self.item(0)
        if self.unread or isinstance(tree, int):
            raise InputError(f"{self.shown} is not a combination such as series(weibull, exponential).")
        return tree

    def item(self, depth: int) -> Parent | int:
        if self.next == "(":
            self.expect("(")
            inner = self.item(depth)
            self.expect(")")
            return inner
        if not _WORD.fullmatch(self.next):
            self.refuse("a parent's name is missing")
        word = self.unread.pop()
        if word.isdecimal() and len(word) <= MOST_DIGITS:
            return int(word)
        return self.named(word, depth)

    def named(self, word: str, depth: int) -> Parent:
        if depth > MOST_DEPTH:
            self.refuse(f"the parts are nested more than {MOST_DEPTH} deep")
        rest, by = names.without_prefix(word)
        if by != "none" and not self.library.has_own(word):
            return _joined(Descended.by(by), [self.named(rest, depth + 1)])
        if self.next != "(":
            return _as_written(self.library.parent(word))
        self.expect("(")
        arguments = [self.item(depth + 1)]
        while self.expect(",", ")") == ",":
            arguments.append(self.item(depth + 1))
        parts = [one for one in arguments if isinstance(one, Parent)]
        numbers = [one for one in arguments if isinstance(one, int)]
        kind = self.kind(word, parts, numbers)
        return _joined(replace(kind, name="-".join([kind.name, *map(str, numbers)])), parts)

    def kind(self, word: str, parts: Sequence[Parent], numbers: Sequence[int]) -> Combination:
        if (spelled := names.normalized(word)) in KINDS:
            return KINDS[spelled].of(parts, numbers)
        generator = self.library.generator(word)
        if generator is None:
            raise InputError(
                f"{word!r} is not a way to combine parents. Use one of: {', '.join(KINDS)}; "
                f"or a generator: {', '.join(names.generators())}."
            )
        if numbers or len(parts) != 1:
            raise InputError(f"the generator {word} takes one parent.")
        return Generated.by(generator)


def _joined(kind: Combination, parts: Sequence[Parent]) -> Combination:
    """A kind with its parts, if it can take them. Until now its name is its word."""
    name = "-".join([kind.name, *(part.name for part in parts)])
    if kind.commutes_with_rounding and all(isinstance(part, Discretized) for part in parts):
        inner = _joined(kind, [part.parts[0] for part in parts])
        return replace(_joined(Discretized.of([inner], ()), [inner]), name=name)
    are_steps = all(part.discrete and part.total == 1 and part.first > 0 for part in parts)
    if any(part.discrete for part in parts) and not (kind.takes_steps and are_steps):
        raise InputError(
            f"{kind.name} cannot take these discrete parts. Combine continuous ones, inside discretized(...)."
        )
    for part in parts:
        if part.has_survivors and not kind.allows_survivors_in(part, parts):
            raise InputError(f"{part.name} leaves some units that never fail, so it cannot be a part of {kind.name}.")
        if not (part.low.is_nonnegative or kind.takes_whole_line):
            raise InputError(f"{part.name} reaches below zero, so it cannot be a part of {kind.name}.")
    return replace(kind, name=name).assembled(parts, kind.own)
