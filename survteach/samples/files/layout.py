"""Find the table among the rows: its header, and what is only a title, a unit or a note."""

import re
from collections import Counter
from itertools import takewhile

from survteach.samples.errors import DataError, few
from survteach.samples.files.cells import Allowance, Choices, Column, Row, letters, quote, spell
from survteach.samples.files.values import is_error, is_missing, is_value

_UNIT = re.compile(
    r"[(\[].*[)\]]|(in )?(sec(ond)?|min(ute)?|h(ou)?r|day|week|month|y(ea)?r|cycle|unit|mile)s?"
    r"|[shd%€$£]|[kmµμ]?[gml]|cm|°[cf]|bar|[km]?pa|mmhg|eur|usd|gbp|date|[a-zµμ]{1,4}/[a-z]{1,3}\d?"
    r"|[dmy]{1,4}[-/.][dmy]{1,4}[-/.][dmy]{1,4}",
    re.I,
)
_TOTAL = re.compile(
    r"((grand |sub-?)?total(s|es|e)?|sum|suma|summe|gesamt|celkem|mean|average|median|count|sd)"
    r"( ?[:(].*)?|(totals?|sum of) .*",
    re.I,
)
_TOP = 100  # the header is looked for in this many rows


def _has_value(row: Row) -> bool:
    return any(is_value(cell) or is_error(cell) for cell in row.cells)


def _is_remark(row: Row) -> bool:
    first = spell(next(iter(row.filled().values())))
    return first.endswith(":") or first.startswith(("# ", "```"))


def _value_places(rows: list[Row]) -> set[int]:
    return {place for row in rows for place, cell in row.filled().items() if is_value(cell)}


def _is_units(row: Row, places: set[int]) -> bool:
    """Whether there are only units where the rows below have numbers and dates."""
    over = [spell(c) for p, c in row.filled().items() if p in places and not is_missing(c)]
    return bool(over) and all(map(_UNIT.fullmatch, over)) and not _has_value(row)


def _find_header(rows: list[Row]) -> int:
    """The place of the one row of words that spans the table, above the first row of values."""
    top = rows[:_TOP]
    widths = sorted(len(row.filled()) for row in top)
    width = widths[len(widths) * 3 // 4]
    wide = [k for k, row in enumerate(top) if 2 * len(row.filled()) > width]
    wide = [k for k in wide if not _is_remark(top[k])] or wide
    # Lines such as "Exported, 2020-01-31" are passed over if a wider row of words follows.
    first = next((k for k in wide if not _has_value(top[k])), wide[0])
    if _has_value(top[first]) or any(
        len(top[k].filled()) >= len(top[first].filled()) for k in wide if k < first
    ):
        raise DataError(
            f"Row {top[wide[0]]} has numbers or dates where the columns' names should be. If it "
            f"is the header, give header={top[wide[0]].number}; if a later row is, give its "
            "number; if there is none, give header=False."
        )
    wordy = list(takewhile(lambda k: not _has_value(top[k]), wide[wide.index(first) :]))
    places = _value_places(top[wordy[-1] + 1 :])
    if not places:
        return max(wordy, key=lambda k: min(len(top[k].filled()), width))
    named = {
        k: sum(p in places and not is_missing(c) for p, c in top[k].filled().items())
        for k in wordy
        if k == first or not _is_units(top[k], places)
    }
    best = [k for k in named if named[k] == max(named.values())]
    # A row of group names has gaps, and is no rival to the full row beneath it.
    while len(best) > 1 and len(top[best[0]].filled()) < min(len(top[best[1]].filled()), width):
        best.pop(0)
    if len(best) > 1:
        one, other = top[best[0]], top[best[1]]
        raise DataError(
            f"Row {one} and row {other} could each be the header. Give header={other.number}, or "
            f"header={one.number} and, if the other is not data, skip=[{other.number}]."
        )
    return best[0]


def _check_lengths(header: Row, body: list[Row], choices: Choices) -> None:
    """In a text file, one separator too many or too few moves values into the wrong column."""
    named, length = max(header.filled()) + 1, len(header.cells)
    usual = Counter(len(row.cells) for row in body).most_common(1)[0][0]
    for row in body:
        spills = any(row.cells[length:])
        odd = len(row.cells) < named or len(row.cells) > max(length, usual)
        if spills or (odd and row.number not in choices.keep):
            pad = "" if spills else f", or keep=[{row.number}] if it differs only at its end"
            raise DataError(
                f"Row {row} has {len(row.cells)} cells where the header has {length}, so its "
                f"values may be in the wrong columns. Correct it, or give skip=[{row.number}]"
                f"{pad}. If the cells are not split at {choices.separator!r}, give separator=."
            )


def _check_summaries(header: Row, body: list[Row], choices: Choices) -> None:
    """Refuse a row of totals, or the header over again: neither is a subject."""
    suspects = [(row, "the header over again") for row in body if row.cells == header.cells]
    end = max(len(body) - 5, 1)
    words = {cell for row in body for cell in row.cells if isinstance(cell, str)}
    labels = set(filter(_TOTAL.fullmatch, words))
    # A label that is in use higher up is a category, as in "total" or "partial" surgery.
    higher = {c for row in body[:end] for c in row.cells if c in labels} if labels else set()
    labels -= {word for word in higher if not spell(word).lower().startswith("sub")}
    # With further words, as in "Total patients", it is a label only at the start of its row.
    starts = {next(iter(row.filled().values())) for row in body[end:]}
    labels = {word for word in labels if word in starts or not re.match(r"(?i)totals? \w", word)}
    if labels:
        suspects += [(row, "a row of totals") for row in body if not labels.isdisjoint(row.cells)]
    if suspects := [pair for pair in suspects if pair[0].number not in choices.keep]:
        numbers = few((row.number for row, _ in suspects), most=20)
        raise DataError(
            f"Row {suspects[0][0]} looks like {suspects[0][1]}. To leave it out, give "
            f"skip=[{numbers}]; if it is a subject, give keep=[{numbers}]."
        )


def _without_notes(header: Row, body: list[Row], choices: Choices) -> list[Row]:
    """Leave out a row of units, sentences under the table, and rows that are only beside it."""
    named = header.filled()
    left, right = min(named), max(named) + 1
    out = {row.number: row for row in body if all(cell == "" for cell in row.cells[left:right])}
    if body and _is_units(body[0], _value_places(body[1:_TOP])):
        out[body[0].number] = body[0]
    for row in reversed(body):
        first, *others = row.filled().values()
        prose = not is_value(first) and re.search(r" |^[#*`]", spell(first))
        if row.number not in out and (others or len(named) == 1 or not prose):
            break
        out[row.number] = row
    out = {number: out[number] for number in sorted(out) if number not in choices.keep}
    if out:
        choices.notes.append(
            f"Left out row{'s' * (len(out) > 1)} {few(out.values())}, as units or notes. "
            f"To read as data, give keep=[{few(out)}]."
        )
    return [row for row in body if row.number not in out]


def _names(header: Row, places: list[int], notes: list[str]) -> list[str]:
    """A name that is blank or used twice gets its column's letter, so none is taken for another."""
    cells = header.filled()
    typed = [spell(cells.get(place, "")) for place in places]
    uses, names, changed = Counter(typed), [], []
    for place, name in zip(places, typed, strict=True):
        if not name or uses[name] > 1:
            name = f"{name or 'column'}_{letters(place)}"
            while name in uses:
                name += "_"
            changed.append(quote(name))
        names.append(name)
    if changed:
        notes.append(
            f"Row {header.number} has blank or repeated names. Those columns are now "
            f"{few(changed)}, after their letters in a spreadsheet."
        )
    return names


def find_columns(rows: list[Row], size: int, choices: Choices) -> list[Column]:
    """The columns of the table. A text file has a separator in `choices`; a sheet has none."""
    rows = [row for row in rows if row.number not in choices.skip]
    if not rows:
        raise DataError("The file is empty. Check that it was saved, or uploaded, in full.")
    if choices.header == 0:
        width = len(rows[0].cells) if choices.separator else max(len(row.cells) for row in rows)
        header, body = Row(0, [letters(place) for place in range(width)]), rows
    else:
        if choices.header is None:
            at = _find_header(rows)
            if above := [r for r in rows[:at] if len(r.filled()) > 1 or _has_value(r)]:
                choices.notes.append(
                    f"Took row {rows[at].number} as the header, and left out what is above it: "
                    f"row{'s' * (len(above) > 1)} {few(above)}. If that is wrong, give header=."
                )
        elif (at := next((k for k, r in enumerate(rows) if r.number == choices.header), -1)) < 0:
            raise DataError(f"header={choices.header} is an empty row. The first row is row 1.")
        header, body = rows[at], rows[at + 1 :]
    body = _without_notes(header, body, choices)
    if not body:
        raise DataError(f"There are no rows of data under the header, row {header}.")
    _check_summaries(header, body, choices)
    if choices.separator:
        _check_lengths(header, body, choices)

    named = header.filled() if header.number else {}
    alone = (r for r in body if len(r.cells) - r.cells.count("") == 1 and not _has_value(r))
    if len(named) > 2 and (row := next((r for r in alone if r.number not in choices.keep), None)):
        choices.notes.append(
            f"Row {row} has only one cell. It is read as a subject; if it is a heading, give "
            f"skip=[{row.number}]."
        )
    places = sorted({p for row in body for p, c in enumerate(row.cells) if c != ""} | set(named))
    Allowance(size).spend(len(places) * len(body), body[-1].number)
    numbers = [row.number for row in body]
    return [
        Column(name, p, [row.cells[p] if p < len(row.cells) else "" for row in body], numbers)
        for name, p in zip(_names(header, places, choices.notes), places, strict=True)
    ]
