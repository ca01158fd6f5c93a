"""A result as a tidy table, with no more digits than matter."""

import html
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from survteach.views.text import inert

_MOST_ROWS = 30
_ALIKE = 12  # significant digits that survive a change of processor or library


def _numbers(values: Iterable[float]) -> list[str]:
    """One column of numbers, with the same decimals throughout where their sizes allow it."""
    x = np.array([float(f"{value:.{_ALIKE}g}") for value in values])
    sizes = np.abs(x[np.isfinite(x) & (x != 0)])
    largest = sizes.max(initial=0)
    most = int(np.clip(3 - np.floor(np.log10(largest or 1)), 2, 7))
    most = max(most, 4) if largest < 100 else most
    decimals = next((k for k in range(most) if (np.round(sizes, k) == sizes).all()), most)

    def shown(value: float) -> str:
        if not np.isfinite(value):
            return "NaN" if np.isnan(value) else str(value)
        tiny = 0 < abs(value) < 10.0**-decimals or (value != 0 and largest < 1e-6)
        return f"{value:.2e}" if tiny or abs(value) >= 1e12 else f"{value + 0:.{decimals}f}"

    return [shown(value) for value in x]


def _columns(table: pd.DataFrame) -> list[list[str]]:
    """Each column as text under its name. A long table keeps its first and last rows."""
    long = len(table) > _MOST_ROWS
    if long:
        table = pd.concat([table.head(10), table.tail(5)])
    columns: list[tuple[Any, Any]] = list(table.items())
    if table.index.name is not None or table.index.dtype.kind != "i":
        columns.insert(0, (table.index.name or "", table.index))
    shown = []
    for name, values in columns:
        cells = _numbers(values) if values.dtype.kind == "f" else [str(v) for v in values]
        shown.append([str(name), *cells[:10], *["..."] * long, *cells[10:]])
    return shown


def as_text(heading: str, table: pd.DataFrame) -> str:
    """For a terminal.

    >>> print(as_text("Two times", pd.DataFrame({"time": [1.5, 10], "S": [2 / 3, 0]})))
    Two times
    time       S
     1.5  0.6667
    10.0  0.0000
    """
    columns = [[cell.rjust(max(map(len, column))) for cell in column] for column in _columns(table)]
    return "\n".join([heading, *map("  ".join, zip(*columns, strict=True))])


def as_html(heading: str, table: pd.DataFrame) -> str:
    """For a notebook, in the colours of its theme.

    >>> "&lt;b&gt;" in as_html("Groups", pd.DataFrame({"arm": ["<b>"]}))
    True
    """

    def line(cells: Iterable[str], tag: str) -> str:
        return f"<tr>{''.join(f'<{tag}>{inert(html.escape(c))}</{tag}>' for c in cells)}</tr>"

    header, *rows = zip(*_columns(table), strict=True)
    above = inert(html.escape(heading)).replace("\n", "<br>")
    return (
        f'<div class="survteach-result"><p>{above}</p><table class="dataframe">'
        f"<thead>{line(header, 'th')}</thead>"
        f"<tbody>{''.join(line(row, 'td') for row in rows)}</tbody></table></div>"
    )
