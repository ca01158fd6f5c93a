"""Dates as people write them. The order of day and month is worked out, and never assumed."""

import re
from datetime import UTC, datetime, timedelta

from survteach.samples.errors import DataError
from survteach.samples.files.cells import Cell, Choices, Column

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_NAMES = "january february march april may june july august september october november december"
_MONTHS = {n[:k]: month for month, n in enumerate(_NAMES.split(), 1) for k in (3, 4, None)}
_DATE = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? )?"
    r"(?:(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})\.?"
    r"|(\d{1,4})(?:st|nd|rd|th)?[-/. ]{0,2}([a-z]{3,9})[-/., ]{0,2}(\d{1,4})"
    r"|([a-z]{3,9})[-/. ]{1,2}(\d\d?)(?:st|nd|rd|th)?[-/, ]{1,2}(\d{2,4}))"
    r"(?:(?:t|,? |:)(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?(z|utc|[-+]\d\d(?::?\d\d)?)?)?",
    re.I | re.ASCII,
)


def _readings(text: str) -> dict[str, tuple[str, int, int]]:
    """The year as typed, the month and the day, under each order that the form allows."""
    if not (found := _DATE.fullmatch(text)):
        return {}
    a, _, b, c = found.groups()[:4]
    if not a:
        day, name, year = found.group(5, 6, 7) if found[5] else found.group(9, 8, 10)
        if len(day) == 4:
            day, year = year, day
        month = _MONTHS.get(name.lower())
        return {"any": (year, month, int(day))} if month and len(year) in (2, 4) else {}
    if len(a) == 4:
        return {"any": (a, int(b), int(c))}
    if len(a) == 3 or len(c) not in (2, 4):
        return {}
    either = {"dmy": (c, int(b), int(a)), "mdy": (c, int(a), int(b))}
    return either | ({"ymd": (a, int(b), int(c))} if len(a) == len(c) == 2 else {})


def is_date(cell: Cell) -> bool:
    """Whether a cell has the form of a date, possible or not.

    >>> is_date("31 Jan 2024"), is_date("1.5")
    (True, False)
    """
    return bool(_readings(cell)) if isinstance(cell, str) else isinstance(cell, datetime)


def _clock(text: str) -> timedelta:
    """The time of day, moved to UTC if it names a zone."""
    hour, minute, second, half, zone = _DATE.findall(text)[0][10:]
    if not hour:
        return timedelta()
    if int(hour) > (12 if half else 24) or int(minute) > 59 or float(second or 0) >= 61:
        raise ValueError(text)
    hours = int(hour) % 12 + 12 * (half.lower() == "pm") if half else int(hour)
    clock = timedelta(hours=hours, minutes=int(minute), seconds=float(second or 0))
    if zone[:1] in ("+", "-"):
        clock += datetime.fromisoformat(f"2000-01-01T00:00{zone}") - datetime(
            2000, 1, 1, tzinfo=UTC
        )
    return clock


def _possible(cell: Cell, last_year: int) -> dict[str, datetime]:
    """The date under each order in which it exists."""
    if not isinstance(cell, str):
        return dict.fromkeys(ORDERS, cell) if isinstance(cell, datetime) else {}
    dates = {}
    for order, (typed, month, day) in _readings(cell).items():
        year = int(typed) if len(typed) == 4 else last_year - (last_year - int(typed)) % 100
        try:
            dates[order] = datetime(year, month, day) + _clock(cell)
        except (ValueError, OverflowError):
            continue
    return dict.fromkeys(ORDERS, dates["any"]) if "any" in dates else dates


class Dates:
    """A column of dates, and the orders of day, month and year that fit every one of them."""

    def __init__(self, column: Column, cells: list[Cell], choices: Choices) -> None:
        self.column = column
        self.possible = {cell: _possible(cell, choices.last_year or 2099) for cell in cells}
        self.orders = {choices.dates} if choices.dates else set(ORDERS)
        escape = f"text=[{column.name!r}] if the column holds no dates"
        narrowed = None
        for cell, dates in self.possible.items():
            if not dates or (choices.dates and choices.dates not in dates):
                how = f" with the {ORDERS[choices.dates]}" if dates and choices.dates else ""
                raise DataError(
                    f"{column.where(cell)} is not a possible date{how}. Correct it, or give "
                    f"missing=[{cell!r}], or {escape}."
                )
            if narrowed and self.orders.isdisjoint(dates):
                raise DataError(
                    f"{column.where(narrowed)} and {column.where(cell)} have the day and month in "
                    f"different orders. Correct the file, or give {escape}."
                )
            if not self.orders <= dates.keys():
                self.orders, narrowed = self.orders & dates.keys(), cell
        typed = [cell for cell in cells if isinstance(cell, str)]
        short = (c for c in typed if any(len(year) == 2 for year, _, _ in _readings(c).values()))
        if not choices.last_year and (cell := next(short, "")):
            raise DataError(
                f"{column.where(cell)} has a two-digit year, which could be in any century. Give "
                f"the latest year that a date can be in, as in last_year=2030, or {escape}."
            )
        stored = [cell.day for cell in cells if isinstance(cell, datetime)]
        if narrowed and stored and max(stored) <= 12:
            choices.notes.append(
                f"{column.where(narrowed)} is text, while other dates there are stored as dates. "
                "The spreadsheet may have swapped their days and months: check them."
            )
        if zoned := next((c for c in typed if re.search(r":\d\d[.\d ]*[-+](?!00)\d\d", c)), ""):
            choices.notes.append(f"Times with a zone, such as {column.where(zoned)}, are now UTC.")

    def read(self, elsewhere: set[str]) -> dict[Cell, datetime]:
        """Each cell's date. `elsewhere` are the orders that fit the file's other dates too."""
        orders = sorted(self.orders & elsewhere or self.orders)
        for cell, dates in self.possible.items():
            if len({dates[order] for order in orders}) > 1:
                offers = (f'dates="{o}" for {dates[o].day} {dates[o]:%B %Y}' for o in orders)
                raise DataError(
                    f"{self.column.where(cell)} can be read in more than one way, and nothing in "
                    f"the file settles it. Give {', or '.join(offers)}."
                )
        return {cell: dates[orders[0]] for cell, dates in self.possible.items()}
