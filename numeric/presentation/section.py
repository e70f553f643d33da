"""A part of a report, which the terminal, the page and the JSON each show in their own way."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Line = tuple[str, str]  # a label and its text


@dataclass(frozen=True)
class Table:
    """Rows of text. The first column names each row, and the rest hold figures unless their heading is in `words`.

    On a narrow page, the columns whose heading is in `minor` are left out.
    """

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    words: Sequence[str] = ()
    minor: Sequence[str] = ()


@dataclass(frozen=True)
class Picture:
    """A plot for the page. If `draw` raises ArithmeticError there is nothing to draw, and the page goes without."""

    title: str
    caption: str
    draw: "Callable[[Axes], object]"


@dataclass(frozen=True)
class Section:
    """Sentences under a title, then any tables and the notes on them. `document` holds the keys it adds to the JSON.

    The `headline` stands at the top of the report, among its findings.
    """

    title: str
    sentences: Sequence[str] = ()
    table: Table | None = None
    notes: Sequence[str] = ()
    picture: Picture | None = None
    document: Mapping[str, object] = field(default_factory=dict)
    headline: Sequence[str] = ()
    more_tables: Sequence[Table] = ()
    details: Sequence[Line] = ()
    best_document: Mapping[str, object] = field(default_factory=dict)  # what it adds under "best"
