"""Lifelines: one line for each subject, showing what is known of the lifetime."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from survteach.samples.columns import as_numbers
from survteach.samples.errors import DataError
from survteach.samples.surv import Surv
from survteach.views.canvas import BLACK, BLUE, GREEN, GREY, RED, literal, panels

_MOST_LINES = 60


def plot(
    sample: Surv,
    ax: Axes | None = None,
    *,
    names: Sequence[Any] | None = None,
    origin: Any = 0,
    key: bool = True,
) -> Axes:
    """The first 60 subjects from the top down, at heights 0, 1, 2, ...

    `origin` gives each subject's starting date, for a picture in calendar time.
    """
    start = as_numbers(origin, "origin")
    if len(start) not in (1, len(sample)) or (names is not None and len(names) != len(sample)):
        raise DataError(f"names and origin need one value for each of the {len(sample)} rows.")
    axes, part = panels(ax), sample[:_MOST_LINES]
    start = np.broadcast_to(start, len(sample))[:_MOST_LINES]
    y, kind = np.arange(len(part)), part.kind
    entry = start + (0 if part.entry is None else part.entry)
    known, end = np.maximum(start + part.lower, entry), start + part.time
    cutoff = start + (np.inf if part.cutoff is None else part.cutoff)

    def mark(x: Any, rows: Any, label: str, marker: str, color: str, **look: Any) -> None:
        if rows.any():
            look |= {"marker": marker, "color": color, "linestyle": "", "clip_on": False}
            axes.plot(x[rows], y[rows], label=label, markersize=8, markeredgewidth=1.6, **look)

    axes.hlines(y, entry, known, color=BLUE, linewidth=2)
    if (late := entry > start).any():
        axes.hlines(y[late], start[late], entry[late], GREY, ":", linewidth=1.4)
    if (vague := (kind == "left") | (kind == "interval")).any():
        axes.hlines(
            y[vague], known[vague], end[vague], GREEN, lw=8, alpha=0.5, label="event in here"
        )
    mark(entry, late, "entry", ">", GREY)
    mark(end, kind == "exact", "event", "o", RED)
    mark(end, kind == "right", "censored", "o", BLUE, markerfacecolor="white")
    mark(cutoff, np.isfinite(cutoff), "cutoff", "|", BLACK)

    labels = list(part.index if names is None else names)[:_MOST_LINES]
    every = -(-len(part) // 15)
    axes.set_yticks(y[::every], [literal(label) for label in labels[::every]])
    abridged = f" (first {len(part)} of {len(sample)})" if len(part) < len(sample) else ""
    axes.set(xlabel="Time", ylabel=f"Subject{abridged}", ylim=(len(part) - 0.4, -0.6))
    axes.set_xlim(left=start.min(), auto=None)
    if key:
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=5, borderaxespad=0)
    return axes
