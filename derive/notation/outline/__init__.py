"""What a paper prints around a formula: an opening, a chain of equal forms, pieces, and conditions.

Nothing here reads a formula. It cuts the text into excerpts, each of which goes to the parser, in plain text or LaTeX.
"""

from derive.notation.outline.conditions import Condition, Side
from derive.notation.outline.display import Outline, Row, after_sign, equal_forms, outline
from derive.notation.outline.spans import without_layout

__all__ = ["Condition", "Outline", "Row", "Side", "after_sign", "equal_forms", "outline", "without_layout"]
