"""Read a table from a file as people really save it."""

from collections.abc import Container, Iterable
from typing import Any

import numpy as np
import pandas as pd

from survteach.samples.columns import listed
from survteach.samples.errors import DataError, choose, count, warn
from survteach.samples.files import delimited, workbooks
from survteach.samples.files.cells import Choices, spell, tidy
from survteach.samples.files.dates import ORDERS
from survteach.samples.files.decoding import decode
from survteach.samples.files.layout import find_columns
from survteach.samples.files.source import content
from survteach.samples.files.values import read_values


def _row_numbers(rows: Any, name: str) -> Container[int]:
    if isinstance(rows, range):
        return rows
    return {count(row, f"A row in {name}=") for row in listed(rows)}


def _refuse_unlabelled_totals(table: pd.DataFrame, last: int) -> None:
    """A last row that adds up those above, and either lacks a label or does so in every column."""
    values = table.select_dtypes("number").to_numpy(float)
    with np.errstate(all="ignore"):
        adds_up = np.isclose(np.nansum(values[:-1], axis=0), values[-1], rtol=1e-9, atol=0)
        adds_up &= (values[:-1] > 0).sum(axis=0) > 2
    gaps = (table.iloc[-1].isna() & table.iloc[:-1].notna().all()).any()
    if adds_up.any() and (gaps or (adds_up.all() and len(adds_up) > 1)):
        name = table.select_dtypes("number").columns[adds_up][0]
        raise DataError(
            f"Row {last} looks like a row of totals: its {name!r} is the sum of those above. To "
            f"leave it out, give skip=[{last}]; if it is a subject, give keep=[{last}]."
        )


def read_table(
    file: Any,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    header: int | None = None,
    skip: int | Iterable[int] = (),
    keep: int | Iterable[int] = (),
    decimal: str | None = None,
    dates: str | None = None,
    last_year: int | None = None,
    missing: Any = (),
    text: str | Iterable[str] = (),
) -> pd.DataFrame:
    """Read a CSV, TSV, text, xlsx, xls or ods file: a path, an open file, bytes or an upload.

    >>> st.read_table(b"Pump trial\\n\\nid;hours;state\\n007;1.250,5;failed\\n008;n/a;running")
        id   hours    state
    0  007  1250.5   failed
    1  008     NaN  running

    Give no other argument at first. Where the file can be read in two ways, the error names the
    cell and the argument that settles it. Rows are numbered as in a spreadsheet, from 1.

    sheet: the name of the sheet to read.
    encoding: how a text file stores its letters, such as "cp1252".
    separator: the character between cells; " " stands for any run of blanks.
    header: the row with the columns' names, or False if there is none.
    skip, keep: rows to leave out, and rows that are data although they look otherwise.
    decimal: "." or ",".
    dates: "dmy", "mdy" or "ymd", the order in a date such as 03/04/2020.
    last_year: the latest year that a two-digit year can stand for.
    missing: further spellings of a missing value, such as ["unknown", -99].
    text: columns to keep as they were typed.
    """
    if separator is not None and (
        not isinstance(separator, str) or len(separator) != 1 or separator in '"\r\n\0'
    ):
        raise DataError(f'separator must be one character, such as ";", not {separator!r}.')
    choices = Choices(
        separator=separator,
        decimal=None if decimal is None else choose(decimal, ".,", "decimal mark"),
        dates=None if dates is None else choose(dates, ORDERS, "order of dates"),
        last_year=None if last_year is None else count(last_year, "last_year", least=1000),
        header=None if header is None else 0 if header is False else count(header, "header"),
        skip=_row_numbers(skip, "skip"),
        keep=_row_numbers(keep, "keep"),
        missing={tidy(str(spell(word))) for word in listed(missing)},
        text=listed(text),
    )
    data = content(file)
    if workbooks.is_workbook(data):
        choices.separator = None
        rows, size = workbooks.read_rows(data, sheet, choices.notes)
    elif sheet is not None:
        raise DataError("This is a text file, which has no sheets. Leave out sheet=.")
    else:
        rows, size = delimited.read_rows(decode(data, encoding, choices.notes), choices), len(data)
    columns = find_columns(rows, size, choices)
    table = read_values(columns, choices)
    if (last := columns[0].row_numbers[-1]) not in choices.keep:
        _refuse_unlabelled_totals(table, last)
    for note in choices.notes:
        warn(note)
    return table
