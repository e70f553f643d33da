"""Read LaTeX as papers write it. It becomes the tokens of a typed formula, so one parser sets the limits of both."""

from derive.notation.latex.translator import OPENING, is_latex, translate

__all__ = ["OPENING", "is_latex", "translate"]
