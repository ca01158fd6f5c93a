"""From text to rows of cells: find the separator, and split at it."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache

from survteach.samples.errors import DataError
from survteach.samples.files.cells import Choices, Row, tidy
from survteach.samples.files.values import is_value

_SEPARATORS = "\t;|, "  # in order of preference; a space stands for any run of blanks


def _split(lines: Iterable[str], separator: str, strict: bool) -> "csv._reader":  # type: ignore[name-defined]
    if separator == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    else:  # a space after a closing quote is harmless, but the csv module would stop at it
        stray = re.compile(f'" +(?={re.escape(separator)}|$)')
        lines = (stray.sub('"', line) if '" ' in line else line for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _merit(lines: list[str], separator: str) -> float:
    """High when the lines split into equally many cells, and those are numbers or dates."""
    try:
        rows = list(_split(lines, separator, strict=False))
    except csv.Error:
        return 0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    cells = [tidy(cell) for row in rows for cell in row if cell.strip()]
    if not widths or not cells:
        return 0
    even, values = max(widths.values()) / len(rows), sum(map(is_value, cells)) / len(cells)
    if separator == " ":  # words have spaces between them too, so this is the last resort
        return 0.3 if even > 0.6 and values else 0
    return even + values


def _find_separator(text: str) -> str:
    lines = [line for line in text[:1_000_000].split("\n", 200)[:200] if line.strip()]
    # One column, perhaps of numbers such as 12,5: then the name above them has no comma.
    values = [is_value(tidy(line).strip('"')) for line in lines]
    first = values.index(True) if any(values) else 0
    if first and sum(values) > len(lines[first:]) / 2 and not set(lines[first - 1]) & set(",;\t|"):
        return "\t"
    return max(_SEPARATORS, key=lambda separator: _merit(lines, separator))


def _rows(text: str, separator: str, choices: Choices) -> Iterator[Row]:
    reader = _split(io.StringIO(text), separator, strict=True)
    tidied = lru_cache(100_000)(tidy)  # equal cells then share their memory
    number = 1
    try:
        for cells in reader:
            if reader.line_num > number and number not in choices.keep:
                inside = max(cell.count(separator) for cell in cells if "\n" in cell)
                if inside >= len(cells) - 1 and separator != " ":
                    raise DataError(
                        f"A quotation mark in row {number} joins it to the rows down to "
                        f"{reader.line_num}. Remove the mark, or give keep=[{number}] if they "
                        "are one row."
                    )
            row = Row(number, list(map(tidied, cells)))
            if any(row.cells):
                yield row
            number = reader.line_num + 1
    except csv.Error:
        raise DataError(
            f"Row {number} has a quotation mark that is not closed at the end of its cell, or a "
            "cell of over 131,072 characters. Correct it in the file, or give separator=."
        ) from None


def read_rows(text: str, choices: Choices) -> list[Row]:
    """The rows that are not empty. The separator that was used is left in `choices`."""
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    if re.match(r'\s*(<(\?xml|!doctype|html|table)|%PDF|\{\\rtf|\[?\s?\{\s*")', text, re.I):
        raise DataError(
            "Whatever its name says, this file is a web page, a document, XML or JSON. "
            "Open it in a spreadsheet program, and save the table as CSV or xlsx."
        )
    if declared := re.match(r'"?sep=([^\w\n"])"?[,;\t ]*(?=\n)', text, re.I):
        text = text[declared.end() :]
    choices.separator = choices.separator or (declared[1] if declared else _find_separator(text))
    return list(_rows(text, choices.separator, choices))
