"""The Nelson–Aalen curve, or the hazard smoothed from it."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from survteach.methods.nelson_aalen import NelsonAalen
from survteach.samples.errors import choose
from survteach.views.canvas import panels
from survteach.views.plots.curves import at_risk_table, smooth, steps
from survteach.views.plots.distribution import NAMES


def plot(
    na: NelsonAalen,
    ax: Axes | None = None,
    *,
    kind: str = "cumulative_hazard",
    bandwidth: float | None = None,
    label: str | None = None,
    band: bool = True,
    marks: bool = False,
    at_risk: bool = False,
    color: Any = None,
    linestyle: Any = None,
) -> Axes:
    """One of "cumulative_hazard", "survival" and "hazard", with its band."""
    choose(kind, ["cumulative_hazard", "survival", "hazard"], "kind of plot")
    axes = panels(ax)
    line = {"color": color, "linestyle": linestyle}
    if kind == "hazard":
        t = np.linspace(na.first_time, na.risk.last_time, 200)
        smooth(axes, t, na.hazard(t, bandwidth), band, label, **line)
    else:
        y = getattr(na, kind)(na.risk.times)
        limits = (y.lower, y.upper) if band else None
        steps(axes, na.risk, float(kind == "survival"), y.value, limits, marks, label, **line)
    axes.set_ylabel(axes.get_ylabel() or NAMES[kind])
    axes.set_ylim(bottom=0, auto=None)
    if at_risk:
        at_risk_table(axes, {"": na.risk.sample})
    return axes
