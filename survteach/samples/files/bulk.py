"""The middle of a long text file, handed to pandas if no question of layout can depend on it.

pandas forgives much, so what it reads is checked. If in doubt, the rows are read one by one.
"""

import io
import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from survteach.samples.files.cells import Allowance, Choices, Row, tidy
from survteach.samples.files.numerals import GAPS, is_number, number, plain_numbers

# Before version 3.1, pandas rounds the last digit correctly only if it is asked to.
_EXACT = {"float_precision": "round_trip"} if re.match(r"2\.|3\.0", pd.__version__) else {}


@dataclass
class Bulk:
    """A run of rows, and for each place an array of its numbers or a list of its cells."""

    rows: range = range(0)
    columns: list[Any] = field(default_factory=list)


def _numeric(
    sample: list[Row], separator: str, text: str, choices: Choices
) -> tuple[list[int], str]:
    """The places at which the rows above have plain numbers, and their one decimal mark."""
    # Then the spelling matters.
    if choices.text or choices.all_text or any(map(is_number, choices.missing)):
        return [], "."
    columns = zip(*(row.cells for row in sample), strict=True)
    read = (plain_numbers(list(cells), choices.missing) for cells in columns)
    plain = {place: found for place, found in enumerate(read) if found}
    marks = set(choices.decimal or "")
    for found in plain.values():  # 1.234 proves no mark, since it is a number under either
        if any(number(found.witness[0], mark) is None for mark in ".,"):
            marks.add(found.mark)
    if not marks and (separator in ", " or "." not in text):
        marks = {"."}
    if len(marks) != 1 or (mark := marks.pop()) == separator:
        return [], "."
    return [place for place, found in plain.items() if found.mark in ("", mark)], mark


def _padded(data: bytes, separator: str) -> int:
    """How many cells or words start as the id 007 does."""
    found, starts = 0, list(f'\n" {separator}'.encode())
    for at in range(0, len(data), 100_000):  # pieces of this size stay in the processor's cache
        codes = np.frombuffer((data[at - 1 : at] or b"\n") + data[at : at + 100_001], np.uint8)
        zeros = np.flatnonzero((codes[1:-1] == ord("0")) & (codes[2:] - ord("0") < 10))
        found += int(np.isin(codes[zeros], starts).sum())
    return found


def _parse(
    data: bytes,
    rows: range,
    width: int,
    separator: str,
    numeric: list[int],
    mark: str,
    gaps: list[str],
) -> list[Any] | None:
    try:
        table = pd.read_csv(
            io.BytesIO(data),
            sep=separator,
            header=None,
            dtype={place: float if place in numeric else object for place in range(width)},
            na_values=dict.fromkeys(numeric, gaps),
            keep_default_na=False,
            decimal=mark,
            skipinitialspace=True,
            **_EXACT,
        )
    except ValueError:
        return None
    if table.shape != (len(rows), width):
        return None
    columns = [table[p].to_numpy() if p in numeric else table[p].tolist() for p in range(width)]
    # Separators and padded ids must all be accounted for: pandas fills short rows, and drops zeros.
    spare = data.count(separator.encode()) - len(rows) * (width - 1)
    padded = _padded(data, separator) if numeric else 0
    if spare or padded or b'"' in data:
        words = "\n".join("\n".join(c) for c in columns if isinstance(c, list))
        if spare != words.count(separator) or (
            padded and padded != _padded(words.encode(), separator)
        ):
            return None
    return None if any((abs(columns[p]) >= 1e15).any() for p in numeric) else columns


def read(text: str, rows: range, above: list[Row], separator: str, choices: Choices) -> Bulk:
    """The columns of `text`, if each of its lines is a row of data as wide as those above it."""
    width = len(above[-1].cells)
    if (
        not separator.isascii()
        or "\0" in text
        or '\\"' in text
        or any(row in choices.skip for row in rows if choices.skip)
    ):
        return Bulk()
    sample = [row for row in above[len(above) // 2 :] if len(row.cells) == width]
    numeric, mark = _numeric(sample, separator, text, choices)
    data, gaps, columns = text.encode(), [*GAPS, *choices.missing], None
    for places in [numeric] * bool(numeric) + [[]]:  # failing numbers, as text
        Allowance(len(text)).spend(len(rows) * (width - len(places) + 1), rows[-1])
        if columns := _parse(data, rows, width, separator, places, mark, gaps):
            break
    if not columns:
        return Bulk()
    # A row without a digit could be a heading, a rule or the header over again.
    known = np.zeros(len(rows), bool)
    for place in places:
        known |= ~np.isnan(columns[place])
    for place in set(range(width)) - set(places):
        cells, distinct = columns[place], set(columns[place])
        whole = "".join(distinct)
        if re.search("sub-?total", whole.lower()):
            return Bulk()
        if not (whole.isascii() and whole.isprintable()) or " " in whole:
            untidy = {cell: neat for cell in distinct if (neat := tidy(cell)) != cell}
            cells = columns[place] = list(map(untidy.get, cells, cells)) if untidy else cells
        for row in np.flatnonzero(~known).tolist():
            known[row] = cells[row].lstrip("-")[:1].isdigit()
    return Bulk(rows, columns) if known.all() else Bulk()
