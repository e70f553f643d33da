"""Fonts for users' labels, which may be in any script."""

import functools
import warnings
from collections.abc import Iterator
from pathlib import Path

import matplotlib
from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

_BOXES_ONLY = "LastResort"  # this font has a box for every character


class MissingFontWarning(UserWarning):
    """No font on this machine has some of a label's characters."""


def cover_labels(artist: Artist) -> None:
    """Give each label the further fonts that its characters need, and warn of any that no font has."""
    missing: list[str] = []
    for label in artist.findobj(Text):
        text = label.get_text()
        if text.isascii():
            continue
        own_font = font_manager.get_font(font_manager.findfont(label.get_fontproperties()))
        families = list(label.get_fontfamily())
        for character in dict.fromkeys(text):
            if character.isspace() or own_font.get_char_index(ord(character)):
                continue
            family = _family_with(character)
            if family is None:
                missing.append(character)
            elif family not in families:
                families.append(family)
        label.set_fontfamily(families)
    if missing:
        characters = "".join(dict.fromkeys(missing))
        message = f"no font on this machine has {characters}, so plots show boxes there. Install one, such as Noto."
        warnings.warn(message, MissingFontWarning, stacklevel=2)


@functools.cache
def _family_with(character: str) -> str | None:
    """The first family of fonts that has this character, made known to Matplotlib."""
    for path in _font_files():
        try:
            font = FT2Font(path)
            if font.scalable and font.get_char_index(ord(character)):
                font_manager.fontManager.addfont(path)  # its own list misses fonts installed since it first ran
                return font.family_name
        except (OSError, RuntimeError, NotImplementedError):  # damaged, or a font of pictures
            continue
    return None


def _font_files() -> Iterator[str]:
    """The machine's fonts and Matplotlib's own, with upright sans-serif ones first."""
    bundled = font_manager.findSystemFonts([str(Path(matplotlib.get_data_path(), "fonts", "ttf"))])

    def preference(path: str) -> tuple[bool, bool, str]:
        name = Path(path).name.lower()
        styled = any(style in name for style in ("bol", "ita", "obl"))
        return styled, "sans" not in name, name

    for path in sorted({*font_manager.findSystemFonts(), *bundled}, key=preference):
        if _BOXES_ONLY not in path:
            yield path
