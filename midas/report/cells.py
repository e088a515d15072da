"""Tables of text, for a page or the terminal. Nothing here may load matplotlib or Jinja."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

Tone = Literal["plain", "good", "caution", "bad"]


@dataclass(frozen=True)
class Cell:
    """A table's cell with more than text: a smaller `note` beneath, such as an interval, and a colour.

    In a table that is shaded, `shade` runs from 0 to 1, the best.
    """

    text: str
    note: str = ""
    tone: Tone = "plain"
    shade: float = 0.0


@dataclass(frozen=True)
class PageTable:
    """Rows of text or `Cell`s. The first `text_columns` are flush left, and the rest flush right."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str | Cell]]
    text_columns: int = 1
    caption: str = ""
