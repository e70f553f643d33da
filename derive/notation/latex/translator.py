"""The names in LaTeX: which is the time, which are parameters, and which are functions."""

import re
from collections.abc import Collection
from dataclasses import replace

from derive.notation import greek
from derive.notation.latex import phrases
from derive.notation.latex import vocabulary as tex
from derive.notation.latex.grammar import Grammar
from derive.notation.latex.lexer import Piece, Pieces
from derive.notation.latex.phrases import Level, Phrase
from derive.notation.tokens import Source, Token
from derive.notation.vocabulary import FUNCTIONS

TIMES = ("t", "x")
EVENT_SIGNS = ("=", ">", r"\le", r"\leq")  # of the pmf, the survival function and the cdf
LABEL_MARKS = ("{", "}", ",", ":")  # that a claim's name leaves out: w_{i,j} is w_ij
DERIVATIVE = re.compile(r"[^^]*\^[\s{]*(\\left)?\(")  # a name whose first superscript opens with a round bracket


# Such as F(x; a) = or P[X = k] =, with whatever opens a display.
OPENING = re.compile(
    r"""
    (?: \\ [(\[] | \{ [^{}()]* \} | \\ (?! \{ ) | [^(\[\\)=+\-*/] )++
    (?P<listed> \( [^()]* \) | \[ [^\[\]]* \] | \\ \{ [^{}]* \\ \} ) (?: [\s&:] | \\ [,;:!] )* =
    """,
    re.VERBOSE,
)
LISTED_WORD = re.compile(r"(?<![\\\w{])[A-Za-z]{2,}")  # in an opening, as in f(t; shape, scale) =


def is_latex(text: str) -> bool:
    return "\\" in text or "{}_" in text or bool(OPENING.match(text))


def translate(source: Source, known: Collection[str], calls: Collection[str]) -> list[Token]:
    """The tokens of a formula in LaTeX. `known` are names that are already parameters, and `calls` are functions."""
    opening = OPENING.match(source.text)
    listed_words = LISTED_WORD.findall(opening["listed"]) if opening else ()
    translator = _Translator(Pieces(source, {*known, *calls, *listed_words}), known, calls)
    stated_time = translator.left_hand_side()
    tokens = translator.formula().tokens
    translator.refuse_double_use()
    times = {token.text: token for token in tokens if token.kind == "name" and token.text in TIMES}
    if stated_time not in (None, "t") and "t" in times:
        source.fail(times["t"].column, "t cannot be a parameter. Give it another letter.")
    if "t" in times:
        return list(tokens)
    time = stated_time or "x"
    if time in known:
        return list(tokens)
    return [token._replace(text="t") if token.text == time else token for token in tokens]


class _Translator(Grammar):
    def __init__(self, pieces: Pieces, known: Collection[str], calls: Collection[str]) -> None:
        super().__init__(pieces)
        self.known, self.calls = known, calls
        self.times: tuple[str, ...] = TIMES  # the letters that may stand for the time
        self.parameters: set[str] = set()
        self.could_be_products: list[Piece] = []  # letters that were read as functions of one argument
        self.first_place = 0  # after the opening
        self.listed: set[str] = set()  # the letters of the parameters, if the opening has them
        self.open_integrals = 0

    def left_hand_side(self) -> str | None:
        r"""Pass over an opening such as F(x; \alpha) = or P(X = k) =, and give the letter that it has for the time."""
        pieces = self.pieces
        opener = self.end_of_opening_name()
        end = pieces.after(opener)
        if opener == 0 or pieces.at(opener).text not in tex.BRACKETS or pieces.at(end).text != "=":
            return None
        is_event = pieces.at(opener + 1).text.isupper() and pieces.at(opener + 2).text in EVENT_SIGNS
        place = opener + 3 if is_event else opener + 1
        time = pieces.at(place)
        if time.kind != "letter" or pieces.at(place + 1).text not in (*tex.BRACKETS.values(), ";", ",", "|", r"\mid"):
            return None
        is_listed = pieces.at(place + 1).text in (";", ",")
        usual_time_follows = any(piece.text in TIMES for piece in pieces.all[place + 1 : end])
        if time.text not in TIMES and is_listed and usual_time_follows:
            pieces.refuse("this is ambiguous: which letter is the time? Give only the right-hand side.", time)
        self.listed = {piece.text for piece in pieces.all[place + 1 : end] if piece.kind in ("letter", "word")}
        pieces.place = self.first_place = end + 1
        self.times = (*TIMES, time.text)
        return time.text

    def end_of_opening_name(self) -> int:
        r"""The place after the name that the formula opens with, which may have accents and scripts: \bar{F}_{Kw-W}."""
        pieces, place = self.pieces, 0
        while pieces.at(place).text not in ("", "+", "-", "*", "/", "=", *tex.BRACKETS, *tex.OPERATORS):
            is_subscript = pieces.at(place).text == "_"
            place = pieces.after(place + 1) if is_subscript else place + 1
        return place

    def refuse_double_use(self) -> None:
        for piece in self.could_be_products:
            if piece.text in self.parameters:
                problem = f"this is ambiguous: {piece.text} is a parameter elsewhere, and looks like a function here."
                self.pieces.refuse(rf"{problem} For a product, write \cdot.", piece)

    def named(self) -> Phrase:
        piece = self.pieces.take()
        shape = self.shape_of_call(piece)
        if shape and (name := self.with_label(piece)) in self.calls:
            if name != piece.text:
                self.pieces.place = self.pieces.after(self.pieces.place + 1)
            return self.function(piece._replace(text=name))
        if piece.text in tex.OPERATORS and (shape or piece.text not in self.known):
            return self.operator(piece)
        is_parameter = piece.text in self.known or (piece.text in self.listed and piece.text not in FUNCTIONS)
        if shape in tex.LETTER_FUNCTIONS and self.is_function(shape):
            return self.letter_function(piece, shape)
        if shape and piece.kind == "word" and not is_parameter and piece.text != "inf":
            return self.function(piece)
        return self.parameter(piece)

    def with_label(self, name: Piece) -> str:
        """The name that was just taken, with any subscript that comes next."""
        pieces = self.pieces
        if pieces.next.text != "_":
            return name.text
        label = pieces.all[pieces.place + 1 : pieces.after(pieces.place + 1)]
        return f"{name.text}_{''.join(piece.text for piece in label if piece.text not in LABEL_MARKS)}"

    def shape_of_call(self, name: Piece) -> tex.Shape | None:
        """How the name that was just taken would be called, if a bracket follows it and its scripts."""
        scripts, place = self.past_scripts()
        if self.pieces.at(place).text not in tex.BRACKETS:
            return None
        return tex.Shape(name.text, "_" in scripts, self.pieces.separators(place))

    def past_scripts(self) -> tuple[str, int]:
        """The signs of the scripts that come next, and the place at which a bracket after them would open."""
        pieces, place = self.pieces, self.pieces.place
        scripts = ""
        while pieces.at(place).text in ("_", "^"):
            scripts += pieces.at(place).text
            place = pieces.after(place + 1)
        return scripts, place + 1 if self.is_bracket_in_braces(place) else place

    def is_function(self, shape: tex.Shape) -> bool:
        """Whether a letter that is written as a function is one, or is a parameter before a bracket."""
        if shape.letter in self.known:
            return bool(shape.separators)
        match shape.letter:
            case "φ":
                return self.is_no_parameter("φ")
            case "ζ":
                return "zeta" in self.calls
            case "ψ" | "Li" if shape.subscript:
                return bool(self.calls) and self.is_no_parameter(shape.letter)
            case "K":
                return self.is_no_parameter("K") or not self.could_be_factor()
        return True

    def is_no_parameter(self, letter: str) -> bool:
        """Whether all the parameters have been named, as in a claim or an opening, and none has this letter."""
        if self.calls:
            return all(greek.stem_and_subscript(name)[0] != letter for name in self.known)
        later = [piece.text for piece in self.pieces.all[self.first_place :]]
        is_whole_list = self.listed and self.listed <= set(later)  # and not one letter for them all, as Θ often is
        return bool(is_whole_list) and letter not in self.listed

    def could_be_factor(self) -> bool:
        """Whether the name that was just taken is like K_1 in K_1(1 + t), and unlike K_1(t) or K_{a-1}(1 + t)."""
        pieces, (_, place) = self.pieces, self.past_scripts()
        if any(piece.text in ("+", "-", "/", r"\frac") for piece in pieces.all[pieces.place : place]):
            return False
        return pieces.after(place) > place + 3 and not self.is_needless_bracket(place)

    def is_bracket_in_braces(self, place: int) -> bool:
        """As in the {(x)} that programs write after a function's name."""
        pieces = self.pieces
        opens_twice = pieces.at(place).text == "{" and pieces.at(place + 1).text in tex.BRACKETS
        return opens_twice and pieces.after(place + 1) + 1 == pieces.after(place)

    # Parameters.

    def parameter(self, piece: Piece) -> Phrase:
        if piece.kind == "word" and piece.text.lower() in tex.FUNCTION_WORDS and piece.text not in self.known:
            self.pieces.refuse(f"{piece.text} is not read here: a function needs its argument in brackets.", piece)
        if piece.text == "π":
            self.refuse_pi_as_a_share(piece)
        exponent = self.exponent()  # it may come before the subscript
        name = piece.text + (f"_{self.label()}" if self.pieces.takes("_") else "")
        exponent = exponent or self.exponent()
        is_plain_power = exponent is not None and name in ("e", "π", *self.times)
        if name not in self.known and not is_plain_power:
            self.refuse_unknown_function(piece, name, is_raised=exponent is not None)
        return phrases.power(self.lone_name(piece._replace(text=name)), exponent)

    def refuse_pi_as_a_share(self, piece: Piece) -> None:
        """The 1 - π of a mixture or a cure model, just after its π has been taken."""
        pieces = self.pieces
        around = [one.text for one in pieces.all[max(pieces.place - 3, 0) : pieces.place]]
        is_whole_term = pieces.next.text not in ("*", "/", "^", "_") and not self.factor_follows()
        if around == ["1", "-", "π"] and is_whole_term:
            pieces.refuse("this is ambiguous: π is always 3.14…. If it is a parameter, give it another letter.", piece)

    def lone_name(self, piece: Piece) -> Phrase:
        self.parameters.add(piece.text)
        return super().lone_name(piece)

    def label(self) -> str:
        """The subscript of a name."""
        start, end = self.pieces.place, self.pieces.after(self.pieces.place)
        is_group = self.pieces.next.text == "{" and self.pieces.at(end - 1).text == "}"
        inner = self.pieces.all[start + 1 : end - 1] if is_group else [self.pieces.next]
        inner = [piece for piece in inner if not (self.calls and piece.text in LABEL_MARKS)]
        label = "".join(piece.text for piece in inner)
        if not label.isalnum() or any(piece.kind == "mark" for piece in inner):
            self.pieces.refuse("a subscript may have only letters and digits.")
        if label.isdigit() and len(label) > 1 and not is_group:
            self.pieces.refuse("LaTeX takes only one character here. Put all that is meant in { }.")
        self.pieces.place = end
        return label

    def refuse_unknown_function(self, piece: Piece, name: str, is_raised: bool) -> None:
        pieces = self.pieces
        operand_follows = pieces.next.kind in ("letter", "number") or pieces.next.text == "{"
        if name == "Γ" and operand_follows and not is_raised:
            pieces.refuse(r"this is ambiguous: write \Gamma(a) for the function, or \cdot for a product.", piece)
        if pieces.next.text not in tex.BRACKETS:
            return
        advice = r"For a product, write \cdot before the bracket."
        if name in tex.DOUBTFUL_FUNCTIONS and (self.is_needless_bracket(pieces.place) or not is_raised):
            meaning = tex.DOUBTFUL_FUNCTIONS[name]
            pieces.refuse(f"this is ambiguous: {name} could be {meaning}. {advice}", piece)
        if self.looks_like_a_call(piece.text, name, is_raised):
            pieces.refuse(f"{name} is not a known function: write out what it stands for. {advice}", piece)

    def looks_like_a_call(self, letter: str, name: str, is_raised: bool) -> bool:
        """Of the bracket after a name: a(1 + t) is a product, but g(t), c(θ), G^a(t), F(t/σ) and Γ_t(a + 1) are not."""
        pieces = self.pieces
        is_incomplete_gamma = name.startswith(("Γ_", "γ_")) and name.endswith(self.times)
        if is_incomplete_gamma or pieces.separators(pieces.place):
            return True
        opener, first, second = (pieces.at(pieces.place + step) for step in range(3))
        is_of_one_letter = first.kind == "letter" and second.text == tex.BRACKETS[opener.text]
        is_named_as_function = letter in tex.FUNCTION_LETTERS or (len(letter) == 1 and letter.isupper())
        if is_of_one_letter and first.text in self.times and (is_named_as_function or not is_raised):
            return True
        return self.is_needless_bracket(pieces.place) and (is_of_one_letter or is_named_as_function)

    def is_needless_bracket(self, place: int) -> bool:
        """Whether the bracket here would serve no purpose in a product: it holds one term, and has no power."""
        pieces = self.pieces
        after_any_sign = list(pieces.directly_inside(place))[1:]
        is_one_term = all(piece.text not in ("+", "-", *tex.RELATIONS) for piece in after_any_sign)
        return is_one_term and pieces.at(pieces.after(place)).text not in ("^", "!")

    # Functions.

    def function(self, piece: Piece) -> Phrase:
        """One that is named by a word."""
        _, exponent = self.scripts(piece, takes_subscript=False)
        return phrases.power(phrases.call(piece.text, piece.column, self.arguments()), exponent)

    def letter_function(self, piece: Piece, shape: tex.Shape) -> Phrase:
        subscript, exponent = self.scripts(piece, takes_subscript=True)
        written = self.arguments() if subscript is None else [subscript, *self.arguments()]
        function, order = tex.LETTER_FUNCTIONS[shape]
        if exponent and exponent.text == "-1":
            function, exponent = tex.INVERSES[piece.text], None
        is_sum_with_time = written[0].level == Level.SUM and any(one.text in self.times for one in written[0].tokens)
        if function == "digamma" and is_sum_with_time:
            advice = r"Write \operatorname{digamma} for the function, or \cdot for a product."
            self.pieces.refuse(f"this is ambiguous: {piece.text} could be a parameter. {advice}", piece)
        if not shape.separators and not shape.subscript:
            self.could_be_products.append(piece)
        return phrases.power(phrases.call(function, piece.column, [written[place] for place in order]), exponent)

    def scripts(self, piece: Piece, takes_subscript: bool) -> tuple[Phrase | None, Phrase | None]:
        """The subscript and the power of a function's name, in either order."""
        exponent = self.exponent()
        subscript = self.argument() if takes_subscript and self.pieces.takes("_") else None
        exponent = exponent or self.exponent()
        if exponent and exponent.text == "-1" and piece.text not in tex.INVERSES:
            self.pieces.refuse(
                r"this is ambiguous: it could be an inverse function. For a reciprocal, use \frac.", piece
            )
        if exponent and DERIVATIVE.match(self.pieces.source.text, piece.column):
            self.pieces.refuse("this is ambiguous: it could be a derivative. Put a power after the argument.", piece)
        return subscript, exponent

    def arguments(self) -> list[Phrase]:
        if self.is_bracket_in_braces(self.pieces.place):
            with self.inside("}"):
                return self.arguments()
        if self.pieces.next.text not in tex.BRACKETS:
            self.pieces.refuse_stranger("a bracket was expected.")
        with self.inside(tex.BRACKETS[self.pieces.next.text]):
            arguments = [self.argument_or_keyword()]
            while self.pieces.takes(",") or self.pieces.takes(";"):
                arguments.append(self.argument_or_keyword())
            return arguments

    def argument_or_keyword(self) -> Phrase:
        first = self.sum()
        return phrases.joined(first, "=", self.sum(), Level.SUM) if self.calls and self.pieces.takes("=") else first

    def operator(self, piece: Piece) -> Phrase:
        r"""A function such as \ln, whose argument needs no brackets."""
        base, exponent = self.scripts(piece, takes_subscript=piece.text == "log")
        function = piece.text
        if exponent and function == "exp":
            self.pieces.refuse(r"this is ambiguous: write e^{…}, or \exp(…) with no power on its name.", piece)
        if exponent and exponent.text == "-1":
            function, exponent = tex.INVERSES[function], None
        arguments, may_be_raised = self.operand()
        result = phrases.call(function, piece.column, arguments)
        if base is not None:
            result = phrases.fraction(result, phrases.call("log", piece.column, [base]))
        return phrases.power(result if may_be_raised else replace(result, level=Level.POWER), exponent)

    def operand(self) -> tuple[list[Phrase], bool]:
        r"""An operator's argument, and whether a power after it is surely the function's.

        Papers print \exp(-t/\beta)^\alpha for the exponential of a power as well as for a power of the exponential.
        """
        if self.pieces.next.text in tex.BRACKETS or self.is_bracket_in_braces(self.pieces.place):
            arguments = self.arguments()
            return arguments, len(arguments[0].tokens) == 1
        if self.pieces.next.text == "{":
            return [self.enclosed("}")], False
        argument = self.factor()
        function_follows = self.pieces.next.text in FUNCTIONS
        if self.pieces.next.text == "/" or (self.factor_follows() and not function_follows):
            self.pieces.refuse("this is ambiguous: is it part of the function's argument? Add brackets.")
        return [argument], False

    def series(self, start: Piece) -> Phrase:
        r"""\sum_{i,j=0}^{n}, \sum_{j \ge 0} or \prod_{j=1}^n, and the product that follows it."""
        if "sum" not in self.calls:
            self.pieces.refuse("a series can be in a claim, but not in this formula.", start)
        last = self.exponent()
        if not (self.pieces.takes("_") and self.pieces.next.text == "{"):
            self.pieces.refuse(r"give the limits of the series, as in \sum_{j=0}^{\infty}.")
        with self.inside("}"):
            indices = [self.argument()]
            while self.pieces.takes(","):
                indices.append(self.argument())
            if self.pieces.takes(">"):
                last = last or phrases.name("inf", start.column)
            if not self.pieces.takes("="):
                self.pieces.refuse("= was expected, and the first value of the index.")
            first = self.sum()
        last = last or self.exponent()
        if last is None:
            self.pieces.refuse("^ was expected, and the last value of the index.")
        total = self.product()
        operator = "product" if start.text == r"\prod" else "sum"
        for index in reversed(indices):
            total = phrases.call(operator, start.column, [total, index, first, last])
        return total

    def integral(self, start: Piece) -> Phrase:
        r"""\int_a^b, and all that follows it up to its dx."""
        pieces = self.pieces
        if "integral" not in self.calls:
            pieces.refuse("only a claim may have an integral. Give the function under it as --pdf or --hazard.", start)
        high = self.exponent()
        low = self.argument() if pieces.takes("_") else None
        high = high or self.exponent()
        if low is None or high is None:
            pieces.refuse(r"give the limits of the integral, as in \int_0^\infty.", start)
        self.open_integrals += 1
        body = phrases.number("1", start.column) if self.differential_follows() else self.sum()
        if not self.differential_follows():
            pieces.refuse("the integral needs its variable at its end, as in dx.")
        self.open_integrals -= 1
        _, letter = pieces.take(), pieces.take()
        own = f"{letter.text}_{letter.column}_"  # so that it is taken for neither the time nor a parameter
        tokens = tuple(token._replace(text=own) if token.text == letter.text else token for token in body.tokens)
        return phrases.call("integral", start.column, [Phrase(tokens), phrases.name(own, letter.column), low, high])

    def differential_follows(self) -> bool:
        """Where d is a parameter, dx is a product if another factor follows it."""
        d, letter, following = (self.pieces.at(self.pieces.place + step) for step in range(3))
        goes_on = following.text in ("^", "(") or following.kind in ("letter", "word")
        return (
            self.open_integrals > 0
            and d.text == "d"
            and letter.kind == "letter"
            and not ("d" in self.known and goes_on)
        )

    def factor_follows(self) -> bool:
        return super().factor_follows() and not self.differential_follows()
