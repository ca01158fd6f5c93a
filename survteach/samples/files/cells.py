"""What the steps of `read_table` hand to one another: cells, rows and the reader's choices."""

import unicodedata
from collections.abc import Container
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple, TypeAlias

from survteach.samples.errors import DataError

# A workbook stores numbers and dates as such. Everything else is text, and "" is an empty cell.
Cell: TypeAlias = str | float | datetime

_INVISIBLE = dict.fromkeys(map(ord, "\0\x1a\u00ad\u200b\u200e\u200f\u2060\ufeff"))


class Row(NamedTuple):
    """The cells of a row, and its number as an editor or a spreadsheet shows it."""

    number: int
    cells: list[Cell]

    def filled(self) -> dict[int, Cell]:
        """The cells that are not empty, by their place."""
        return {place: cell for place, cell in enumerate(self.cells) if cell != ""}

    def __str__(self) -> str:
        return f"{self.number} ({quote(' | '.join(map(spell, self.filled().values())))})"


@dataclass
class Column:
    """A column of the table, before its values are read."""

    name: str
    place: int
    cells: list[Cell]
    row_numbers: list[int]

    def where(self, cell: Cell) -> str:
        """A value and the first cell that holds it, for a message."""
        row = self.row_numbers[self.cells.index(cell)]
        return f"{quote(cell)} in cell {letters(self.place)}{row} (column {self.name!r})"


@dataclass
class Choices:
    """The arguments of `read_table`, and the notes to be given as warnings if all goes well."""

    separator: str | None
    decimal: str | None
    dates: str | None
    last_year: int | None
    header: int | None
    skip: Container[int]
    keep: Container[int]
    missing: set[str]
    text: list[str]
    notes: list[str] = field(default_factory=list)


class Allowance:
    """Keeps the number of cells in step with the size of the file, whatever the file claims."""

    def __init__(self, size: int) -> None:
        self.left = self.most = 1_000_000 + size

    def spend(self, cells: int, row: int) -> None:
        """Count cells before they are made."""
        self.left -= cells
        if self.left < 0:
            raise DataError(
                f"By row {row} the table spreads over more than {self.most:,} cells, the limit for "
                "a file of this size: its cells are far apart, or repeated many times over. "
                "Copy the table alone to a new file."
            )


def tidy(text: str) -> str:
    """Text without stray spaces or invisible marks, and with each accent stored in one way.

    >>> tidy(" still\\u00a0 running ")
    'still running'
    """
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def spell(cell: Cell) -> str:
    """A cell as text.

    >>> spell(12.0), spell(datetime(2020, 4, 3))
    ('12', '2020-04-03')
    """
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return str(cell).removesuffix(" 00:00:00") if isinstance(cell, datetime) else cell


def quote(cell: Cell) -> str:
    """A cell in quotes, cut short if it is long."""
    text = spell(cell)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def letters(place: int) -> str:
    """A spreadsheet's name for a column.

    >>> letters(0), letters(27)
    ('A', 'AB')
    """
    return (letters(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)
