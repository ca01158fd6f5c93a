"""The Kaplan–Meier curve."""

from typing import Any

from matplotlib.axes import Axes

from survteach.methods.kaplan_meier import KaplanMeier
from survteach.views.canvas import panels
from survteach.views.plots.curves import at_risk_table, steps, survival_axis


def plot(
    km: KaplanMeier,
    ax: Axes | None = None,
    *,
    label: str | None = None,
    band: bool = True,
    marks: bool = True,
    at_risk: bool | None = None,
    color: Any = None,
    linestyle: Any = None,
) -> Axes:
    """The curve, its band, a tick at each censored time and, on a new figure, those at risk."""
    axes = panels(ax)
    line = {"color": color, "linestyle": linestyle}
    steps(axes, km.risk, 1, km.S, km.limits if band else None, marks, label, **line)
    survival_axis(axes)
    if ax is None if at_risk is None else at_risk:
        at_risk_table(axes, {"": km.risk.sample})
    return axes
