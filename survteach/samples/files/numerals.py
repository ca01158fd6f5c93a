"""Numbers as people write them: 1234.5, 1,234.5, 1.234,5 and 1 234,5."""

import math
import re

from survteach.samples.errors import DataError
from survteach.samples.files.cells import Cell, Choices, Column

_PLAIN = {ord("−"): "-", ord("’"): "'"} | {0xFF01 + k: 0x21 + k for k in range(94)}  # full width
_FORMS = {
    mark: re.compile(
        rf"[-+]?((([1-9]\d{{0,2}}([{other} ']\d{{3}})+|\d+)([{mark}]\d*)?|[{mark}]\d+)"
        r"(e[-+]?\d+)?|inf|infinity)",
        re.I | re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_FOR_PYTHON = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}


def number(cell: Cell, decimal: str) -> float | None:
    """The number in a cell under one decimal mark, or None if it holds none.

    >>> number("1.234,5", ","), number("1.234,5", ".")
    (1234.5, None)
    """
    if not isinstance(cell, str):
        return cell if isinstance(cell, float) else None
    text = cell if cell.isascii() else cell.translate(_PLAIN)
    if len(text) > 400 or not _FORMS[decimal].fullmatch(text):
        return None
    value = float(text.translate(_FOR_PYTHON[decimal]))
    return None if math.isinf(value) and "i" not in text.lower() else value


def unmarked(cell: Cell) -> Cell:
    """A time typed as 12+, 12* or 12- without its mark; any other cell as it is."""
    return cell[:-1].rstrip() if isinstance(cell, str) and cell.endswith(("+", "*", "-")) else cell


def is_number(cell: Cell) -> bool:
    """Whether a cell is a number or a typed time, under either decimal mark."""
    cell = unmarked(cell)
    return number(cell, ".") is not None or number(cell, ",") is not None


def decimal_mark(columns: list[tuple[Column, list[Cell]]], choices: Choices) -> str:
    """The file's decimal mark, from the distinct cells of its columns of numbers."""
    if choices.decimal:
        return choices.decimal
    proof: dict[str, str] = {}
    doubts: dict[str, tuple[Column, Cell]] = {}
    for column, cells in columns:
        for cell in cells:
            if isinstance(cell, str) and not cell.isdecimal():
                if "." in proof and "," not in cell and cell.count(".") < 2:
                    continue  # it has nothing to add
                point, comma = number(unmarked(cell), "."), number(unmarked(cell), ",")
                if (point is None) != (comma is None):
                    if (mark := "." if comma is None else ",") not in proof:
                        proof[mark] = column.where(cell)
                elif point != comma:
                    doubts.setdefault("," if "," in cell else ".", (column, cell))
    if choices.separator in (",", " ") and "." in doubts:  # there, 1.234 is the ordinary form
        column, cell = doubts["."]
        proof.setdefault(".", column.where(cell))
    if len(proof) > 1:
        raise DataError(
            f"{proof['.']} has a decimal point, but {proof[',']} has a decimal comma. Correct "
            'one of them, or say which the numbers use: decimal="." or decimal=",".'
        )
    if doubts and not proof:
        column, cell = next(iter(doubts.values()))
        point, comma = number(unmarked(cell), "."), number(unmarked(cell), ",")
        raise DataError(
            f"{column.where(cell)} can be read in two ways, and nothing in the file settles it. "
            f'Give decimal="." for {point:g}, or decimal="," for {comma:g}.'
        )
    return next(iter(proof), ".")
