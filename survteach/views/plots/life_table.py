"""The actuarial curve."""

import numpy as np
from matplotlib.axes import Axes

from survteach.methods.life_table import LifeTable
from survteach.views.canvas import panels
from survteach.views.plots.curves import line, survival_axis


def plot(life: LifeTable, ax: Axes | None = None, *, label: str | None = None) -> Axes:
    """Survival at each break, joined by straight lines: events are spread over each interval."""
    axes, table = panels(ax), life.table
    t = np.append(table.start.iloc[0], table.end)
    line(axes, t, np.append(1, table.survival), label, marker="o")
    survival_axis(axes)
    return axes
