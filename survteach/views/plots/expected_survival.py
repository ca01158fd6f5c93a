"""A cohort's expected survival curve."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from survteach.methods.expected_survival import ExpectedSurvival
from survteach.views.canvas import panels
from survteach.views.plots.curves import line, survival_axis


def plot(
    expected: ExpectedSurvival,
    ax: Axes | None = None,
    *,
    label: str | None = None,
    color: Any = None,
    linestyle: Any = None,
) -> Axes:
    """The curve up to the last of its times, on the scale of a Kaplan–Meier plot."""
    axes, hazards = panels(ax), expected.hazards
    end = min(expected.times.max(), expected.leaves.max())
    t = np.union1d(np.linspace(0, end, 101), hazards.jumps[hazards.jumps <= end])
    axes.set_xlabel(axes.get_xlabel() or hazards.unit.capitalize())
    look = {"color": color, "linestyle": linestyle}
    drawstyle = "steps-post" if len(hazards.jumps) else None
    line(axes, t, expected.survival(t), label, drawstyle=drawstyle, **look)
    survival_axis(axes)
    axes.set_xlim(left=0, auto=None)
    return axes
