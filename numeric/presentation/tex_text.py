"""Any text as LaTeX that prints it. The result is in ASCII, for the T1 encoding."""

import re
import unicodedata

ESCAPES = {sign: "\\" + sign for sign in "{}$&#%_"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "`": r"\textasciigrave{}",
    "[": "{[}",  # after \item or \\, it would open an optional argument
    "*": "{*}",
    "–": "--",
    "—": "---",
    "−": "$-$",
    "±": r"$\pm$",
    "‘": "`",
    "’": "'",
    "“": "``",
    "”": "''",
}
LIGATURES_AND_STROKES = {"ß": "ss", "æ": "ae", "Æ": "AE", "œ": "oe", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L", "ı": "i"}
ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327\u0328", "`'^~=u.\"rHvck", strict=True)
)
GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"  # the other letters have no command


def tex_text(text: str) -> str:
    """The words, on one line."""
    line = re.sub(r"\s+", " ", "".join(c if c.isprintable() else " " for c in text))
    return "".join(map(_character, unicodedata.normalize("NFC", line)))


def _character(character: str) -> str:
    """One that pdfTeX has no glyph for is given by its code point."""
    if character.isascii() or character in ESCAPES:
        return ESCAPES.get(character, character)
    if character in GREEK:
        name = unicodedata.name(character).split()[-1].lower().replace("lamda", "lambda")
        return f"$\\{name.title() if character.isupper() else name}$"
    if character in LIGATURES_AND_STROKES:
        return f"{{\\{LIGATURES_AND_STROKES[character]}}}"
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in ACCENTS:
        return f"\\{ACCENTS[marks[0]]}{{{letter}}}"
    return f"{{[}}U+{ord(character):04X}]"
