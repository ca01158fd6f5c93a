"""Decide what each column holds (numbers, dates, true or false, or words) and read it so."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from survteach.samples.columns import fold
from survteach.samples.errors import DataError, choose, few
from survteach.samples.files.cells import Cell, Choices, Column, quote, spell
from survteach.samples.files.dates import ORDERS, Dates, is_date
from survteach.samples.files.numerals import decimal_mark, is_number, number, unmarked

UNCALCULATED = "#UNCALCULATED!"
_MISSING = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "nat", "null", "\\n"}
_MISSING |= {".", "..", "-", "--", "–", "—", "?"}
_MISSING_AMONG_VALUES = _MISSING | {"none", "missing"}  # among words, these are categories
_ERROR = re.compile(r"#[A-ZÀ-Ý¡¿][A-ZÀ-Ý/0_]+[!?]|#{3,}|Err:\d{3}")
_DATED = re.compile(r"dat[eu]|fecha|birth|(\b|_)(start|stop|end|entry|exit|dob|dt)", re.I)
_WITH_UNIT = re.compile(r"[$€£] ?[-\d., ]+|[-\d.,]+( ?[%$€£]| [^\d ]+)")


def is_missing(cell: Cell) -> bool:
    """Whether a cell, among numbers or dates, stands for a missing value."""
    return isinstance(cell, str) and cell.lower() in _MISSING_AMONG_VALUES


def is_error(cell: Cell) -> bool:
    """Whether a cell is what a spreadsheet shows for a formula that failed, such as #DIV/0!."""
    return isinstance(cell, str) and bool(_ERROR.fullmatch(cell))


def is_value(cell: Cell) -> bool:
    """Whether a cell is a number, a typed time or a date."""
    return cell != "" and (is_number(cell) or is_date(cell))


def _series(column: Column, meaning: Mapping[Cell, Any], dtype: Any = None) -> pd.Series:
    return pd.Series([meaning.get(cell, np.nan) for cell in column.cells], dtype=dtype)


def _kind(column: Column, cells: list[Cell]) -> str:
    """What most of the column's cells are. `cells` are the distinct ones that are not missing."""
    if error := next(filter(is_error, cells), None):
        cause = "a spreadsheet's error, not a value. Correct it"
        if error == UNCALCULATED:
            cause = "a formula with no stored result. Open the workbook and save it again"
        raise DataError(f"{column.where(error)} is {cause}, or give missing=[{error!r}].")
    if cells and all(spell(cell).upper() in ("TRUE", "FALSE") for cell in cells):
        return "truths"
    uses = Counter(column.cells)
    kinds = Counter[str]()
    half = sum(uses[cell] for cell in cells) / 2
    for cell in cells:
        kind = "numbers" if is_number(cell) else "dates" if is_date(cell) else "words"
        kinds[kind] += uses[cell]
        if kinds[kind] > half:
            return kind
    return max(("dates", "numbers", "words"), key=kinds.__getitem__) if cells else "words"


def _refuse_strangers(column: Column, strangers: list[Cell], kind: str) -> None:
    if strangers:
        row = column.row_numbers[column.cells.index(strangers[0])]
        raise DataError(
            f"{column.where(strangers[0])} is among {kind}, but is not one. Correct it, or give "
            f"missing=[{few(map(quote, strangers))}] to read it as missing, skip=[{row}] to "
            f"leave out its row, or text=[{column.name!r}] to keep the column as text."
        )


def _is_id(cell: Cell) -> bool:
    """As a number, 007 would lose its zeros, and a long id its last digits."""
    return isinstance(cell, str) and cell.isdecimal() and (len(cell) > 15 or "00" <= cell < "1")


def _is_month(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(re.fullmatch(r"(0[1-9]|1[0-2])\.(19|20)\d\d", cell))


def _numbers(column: Column, cells: list[Cell], decimal: str, notes: list[str]) -> pd.Series:
    read = {cell: number(unmarked(cell), decimal) for cell in cells}
    _refuse_strangers(column, [cell for cell in cells if read[cell] is None], "numbers")
    if marks := {cell: spell(cell)[-1] for cell in cells if unmarked(cell) != cell}:
        if set(marks.values()) == {"-"}:
            notes.append(
                f"{column.where(next(iter(marks)))} ends in a minus sign, so the column is kept "
                "as text. Surv.parse reads that as left-censored, not as negative."
            )
        return _series(column, {c: f"{read[c]:.15g}{marks.get(c, '')}" for c in cells})
    series = _series(column, read, float)
    whole = ((series.abs() < 1e15) & (series == np.floor(series))).all()
    low, high = series.min(), series.max()
    # A spreadsheet counts days from 1900, so 20000 is in 1954. Other programs write 20200115.
    if (20_000 < low <= high < 60_000 or 19e6 < low <= high < 21e6) and _DATED.search(column.name):
        notes.append(
            f"{column.where(cells[0])} may be a date, but is read as a number. If it is one, "
            "format the column as dates in the spreadsheet, and save it again."
        )
    return series.astype("int64") if whole else series


def _words(column: Column, cells: list[Cell], notes: list[str]) -> pd.Series:
    words = {cell: spell(cell) for cell in cells}
    signs = {"-", "--"} if "+" in words else set()  # a test's result, + or -
    if gaps := [c for c, word in words.items() if word.lower() in _MISSING and c not in signs]:
        words = {cell: word for cell, word in words.items() if cell not in gaps}
        if words:
            notes.append(
                f"Read {column.where(gaps[0])} as missing, wherever it is in that column. If it "
                f"is a category, give text=[{column.name!r}]; if not, "
                f"missing=[{few(map(quote, gaps))}] says so."
            )
    first: dict[str, Cell] = {}
    for cell, word in words.items() if len(words) <= 1000 else ():  # more are ids, not categories
        if spell(twin := first.setdefault(fold(word), cell)) != word:
            notes.append(
                f"{column.where(cell)} is nearly the same as {quote(twin)}. They count as "
                "different values until you make them alike."
            )
            break
    if len(words) > 2 and all(map(_WITH_UNIT.fullmatch, words.values())):
        notes.append(
            f"{column.where(next(iter(words)))} has its unit beside it, so the column is kept as "
            "text. To use it as numbers, remove the units."
        )
    return _series(column, words)


def read_values(columns: list[Column], choices: Choices) -> pd.DataFrame:
    """The table. Each distinct cell is read once, and the whole file settles how."""
    for name in choices.text:
        choose(name, [column.name for column in columns], "column")
    table: dict[str, pd.Series] = {}
    numeric, dated = [], []
    for column in columns:
        cells = [c for c in dict.fromkeys(column.cells) if c != ""]
        cells = [c for c in cells if spell(c) not in choices.missing] if choices.missing else cells
        known = [cell for cell in cells if not is_missing(cell)]
        kind = "text" if column.name in choices.text else _kind(column, known)
        if kind == "numbers" and any(map(_is_id, known)) and all(spell(c).isalnum() for c in known):
            kind, cells = "text", known
        if kind == "numbers" and len(known) > 1 and all(map(_is_month, known)):
            kind, cells = "text", known
            choices.notes.append(
                f"{column.where(known[0])} looks like a month and a year, so the column is kept "
                "as text. To read it as dates, add a day to each."
            )
        if kind == "text":
            table[column.name] = _series(column, {cell: spell(cell) for cell in cells})
        elif kind == "numbers":
            numeric.append((column, known))
        elif kind == "dates":
            _refuse_strangers(column, [cell for cell in known if not is_date(cell)], "dates")
            dated.append(Dates(column, known, choices))
            if unknown := [cell for cell in cells if spell(cell).lower() in ("?", "missing")]:
                choices.notes.append(
                    f"Read {column.where(unknown[0])} as no date. As an end date, that would "
                    "mean still running."
                )
        elif kind == "truths":
            truths = _series(column, {c: spell(c).upper() == "TRUE" for c in known}, "boolean")
            table[column.name] = truths if truths.hasnans else truths.astype(bool)
        else:
            table[column.name] = _words(column, cells, choices.notes)

    decimal = decimal_mark(numeric, choices)
    for column, known in numeric:
        table[column.name] = _numbers(column, known, decimal, choices.notes)
    everywhere = set(ORDERS).intersection(*(dates.orders for dates in dated))
    for dates in dated:
        read = dates.read(everywhere)
        stamps = np.array([read.get(cell) for cell in dates.column.cells], "datetime64[us]")
        table[dates.column.name] = pd.Series(stamps)
    return pd.DataFrame({column.name: table[column.name] for column in columns})
