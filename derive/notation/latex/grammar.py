"""The arithmetic of LaTeX: sums, implied products, powers, fractions, roots and brackets."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager

from derive.notation.latex import phrases
from derive.notation.latex import vocabulary as tex
from derive.notation.latex.lexer import Piece, Pieces
from derive.notation.latex.phrases import Level, Phrase
from derive.notation.sizes import MOST_NESTING

FACTOR_MARKS = {*tex.BRACKETS, *tex.BARS, "{", r"\frac", r"\sqrt", r"\binom", r"\sum", r"\prod", r"\int"}
UNSEEN_BRACES = r"this is ambiguous: braces are not printed, so they may not be meant to group. Use ( ) or \{ \}."


class Grammar(ABC):
    """Recursive descent. Where readers of the printed formula could disagree, it refuses."""

    def __init__(self, pieces: Pieces) -> None:
        self.pieces = pieces
        self.closers: list[str] = []  # of the brackets that are open
        self.depth = 0

    @abstractmethod
    def named(self) -> Phrase:
        """The parameter, or the function and its arguments, that starts at the next letter or word."""

    @abstractmethod
    def series(self, start: Piece) -> Phrase:
        """What follows the sign of a sum or a product."""

    @abstractmethod
    def integral(self, start: Piece) -> Phrase:
        """What follows an integral sign."""

    def formula(self) -> Phrase:
        result = self.sum()
        if self.pieces.next.kind != "end":
            self.pieces.refuse_stranger(f"{self.pieces.next.text!r} was not expected.".replace("\\\\", "\\"))
        return result

    def sum(self) -> Phrase:
        total = self.term()
        while self.pieces.next.text in ("+", "-"):
            total = Phrase(total.tokens + self.term().tokens, Level.SUM)
        return total

    def term(self) -> Phrase:
        sign = self.pieces.take() if self.pieces.next.text in ("+", "-") else None
        product = self.product()
        if sign is None:
            return product
        if sign.text == "-" and product.level == Level.SUM:
            self.pieces.refuse(UNSEEN_BRACES, sign)
        return Phrase((phrases.sign(sign.text, sign.column), *product.tokens), Level.SUM)

    def product(self) -> Phrase:
        product = previous = self.factor()
        operator = "*"
        while self.pieces.next.text in ("*", "/") or self.factor_follows():
            start = self.pieces.next
            is_implied = self.factor_follows()
            if is_implied and operator == "/":
                self.pieces.refuse(r"this is ambiguous: a/bc could be a/(bc) or (a/b)c. Add brackets, or use \frac.")
            operator = "*" if is_implied else self.pieces.take().text
            factor = self.factor()
            if Level.SUM in (previous.level, factor.level):
                self.pieces.refuse(UNSEEN_BRACES, start)
            if is_implied:
                self.refuse_split_number(previous, start, factor)
            product, previous = phrases.joined(product, operator, factor, Level.PRODUCT), factor
        return product

    def factor_follows(self) -> bool:
        piece = self.pieces.next
        if piece.kind != "mark":
            return piece.kind != "end"
        return piece.text in FACTOR_MARKS and [piece.text] != self.closers[-1:]  # a bar both opens and closes

    def refuse_split_number(self, previous: Phrase, start: Piece, factor: Phrase) -> None:
        """Neither 1 000 nor a1 is a product, and 2½ may not be. Nor is an equation and its number."""
        if factor.is_number and start.text == "(" and self.pieces.next.kind == "end":
            self.pieces.refuse("this is ambiguous: it could be the equation's number. If so, leave it out.", start)
        follows_name = previous.tokens[-1].kind == "name" and not self.pieces.source.before(start.column).isspace()
        if factor.is_number and (previous.is_number or follows_name):
            self.pieces.refuse(r"this is ambiguous: write \cdot before a factor, or _ before a subscript.", start)
        is_numeral = all(token.kind != "name" for token in factor.tokens) and factor.level == Level.ATOM
        if previous.is_number and start.text == r"\frac" and is_numeral:
            self.pieces.refuse(r"this is ambiguous: it could be a sum or a product. Write + or \cdot.", start)

    def factor(self) -> Phrase:
        with self.nested():
            self.pass_empty_groups()
            base = self.atom()
            if self.pieces.next.text in ("!", "^") and base.level != Level.ATOM:
                self.pieces.refuse("this is ambiguous: to how much of what is before it does it apply? Add brackets.")
            if self.pieces.takes("!"):
                base = phrases.call("factorial", base.column, [base])
            power = phrases.power(base, self.exponent())
            self.pass_empty_groups()
            return power

    def pass_empty_groups(self) -> None:
        r"""Between factors, as in \lambda{}t, they only end a command. One with a script is a prefix, and stays."""
        pieces = self.pieces
        while True:
            opener, closer, script = (pieces.at(pieces.place + step).text for step in range(3))
            if (opener, closer) != ("{", "}") or script in ("^", "_"):
                return
            pieces.place += 2

    @contextmanager
    def nested(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > MOST_NESTING:
            self.pieces.refuse(f"this is nested more than {MOST_NESTING} deep.")
        yield
        self.depth -= 1

    def exponent(self) -> Phrase | None:
        if not self.pieces.takes("^"):
            return None
        return self.enclosed(")") if self.pieces.next.text == "(" else self.argument()

    def argument(self) -> Phrase:
        """What TeX gives to ^ or to a command: a group in braces, or else a single character or command."""
        piece = self.pieces.next
        if piece.text == "{":
            return self.enclosed("}")
        if piece.kind == "letter" or piece.text == "inf":
            return self.lone_name(self.pieces.take())
        if piece.text in (r"\frac", r"\sqrt") or (piece.kind == "number" and len(piece.text) == 1):
            with self.nested():
                return self.atom()
        self.pieces.refuse_stranger("LaTeX takes only one character here. Put all that is meant in { }.")

    def lone_name(self, piece: Piece) -> Phrase:
        return phrases.name(piece.text, piece.column)

    def atom(self) -> Phrase:
        piece = self.pieces.next
        if piece.kind in ("letter", "word"):
            return self.named()
        if piece.kind == "number":
            return phrases.number(self.pieces.take().text, piece.column)
        if piece.text in tex.BRACKETS:
            inner = self.enclosed(tex.BRACKETS[piece.text])
            if piece.text == "(" and self.pieces.takes("_"):  # Pochhammer's symbol
                return phrases.call("rising", piece.column, [inner, self.argument()])
            return phrases.bracketed(inner)
        if piece.text in tex.BARS:
            closer, function = tex.BARS[piece.text]
            return phrases.call(function, piece.column, [self.enclosed(closer)])
        if piece.text == "{":
            group = self.enclosed("}")
            return phrases.bracketed(group, group.level)
        if piece.text in FACTOR_MARKS:
            return self.command(self.pieces.take())
        if piece.text.startswith("\\") and piece.text[1:].isalpha():
            self.pieces.refuse_stranger(f"{piece.text} is not read.")
        where = " before the end" if piece.kind == "end" else ""
        self.pieces.refuse_stranger(f"a number, a letter or a bracket was expected{where}.")

    def command(self, piece: Piece) -> Phrase:
        match piece.text:
            case r"\frac":
                return phrases.fraction(*self.two_arguments())
            case r"\binom":
                return phrases.call("binomial", piece.column, self.two_arguments())
            case r"\sqrt":
                return self.root(piece)
            case r"\int":
                return self.integral(piece)
        return self.series(piece)

    def two_arguments(self) -> tuple[Phrase, Phrase]:
        piece = self.pieces.next
        if piece.kind == "number" and len(piece.text) == 2 and piece.text.isdigit():  # as in \frac12
            first, second = list(self.pieces.take().text)
            return phrases.number(first, piece.column), phrases.number(second, piece.column + 1)
        return self.argument(), self.argument()

    def root(self, piece: Piece) -> Phrase:
        if self.pieces.next.text != "[":
            return phrases.call("sqrt", piece.column, [self.argument()])
        exponent = phrases.fraction(phrases.number("1", piece.column), self.enclosed("]"))
        return phrases.bracketed(phrases.power(phrases.bracketed(self.argument()), exponent))

    def enclosed(self, closer: str) -> Phrase:
        """What is inside the bracket that opens next."""
        with self.inside(closer):
            inner = self.sum()
            if closer == "}" and self.pieces.takes(r"\over"):
                return phrases.fraction(inner, self.sum())
            if closer == "}" and self.pieces.takes(r"\choose"):
                return phrases.call("binomial", inner.column, [inner, self.sum()])
            return inner

    @contextmanager
    def inside(self, closer: str) -> Iterator[None]:
        opener = self.pieces.take()
        self.closers.append(closer)
        yield
        self.closers.pop()
        if not self.pieces.takes(closer):
            self.pieces.refuse_stranger(f"{closer} was expected, to close the bracket at column {opener.column + 1}.")
