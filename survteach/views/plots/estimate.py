"""Estimates as points with their confidence limits."""

import numpy as np
from matplotlib.axes import Axes

from survteach.methods.estimate import Estimate
from survteach.views.canvas import BLUE, literal, panels


def plot(estimate: Estimate, ax: Axes | None = None) -> Axes:
    """A point for each value and a bar for its interval, against what was asked."""
    axes, table = panels(ax), estimate.table
    asked = next(reversed(list(estimate.at)), None)
    x = np.arange(len(table)) if asked is None else table[asked]
    if x.dtype.kind not in "iuf":
        x = [literal(label) for label in x]
    axes.vlines(x, table.lower, table.upper, color=BLUE)
    axes.plot(x, table[estimate.name], marker="o", linestyle="", color=BLUE)
    axes.set(xlabel=literal(asked or "Row"), ylabel=literal(estimate.name.replace("_", " ")))
    return axes
