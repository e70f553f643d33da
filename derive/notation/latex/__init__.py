"""Read LaTeX as papers write it. It becomes the tokens of a typed formula, so one parser sets the limits of both."""

from derive.notation.latex.translator import is_latex, translate

__all__ = ["is_latex", "translate"]
