"""One of the functions that describe a distribution."""

import numpy as np
from matplotlib.axes import Axes

from survteach.methods.distribution import Distribution
from survteach.samples.errors import choose, number
from survteach.views.canvas import panels
from survteach.views.plots.curves import line

NAMES = {
    "survival": "Survival probability",
    "density": "Density per unit of time",
    "hazard": "Hazard per unit of time",
    "cumulative_hazard": "Cumulative hazard",
    "mean_residual_life": "Mean residual life",
}


def plot(
    law: Distribution,
    ax: Axes | None = None,
    *,
    kind: str = "survival",
    upper: float | None = None,
    label: str | None = None,
) -> Axes:
    """The function named by `kind`, from 0 to `upper` or else to the 99th percentile."""
    choose(kind, NAMES, "kind of plot")
    end = law.quantile(0.99) if upper is None else number(upper, "upper", above=0)
    axes, t = panels(ax), np.linspace(0, end, 201)
    line(axes, t, getattr(law, kind)(t), label)
    axes.set_ylabel(axes.get_ylabel() or NAMES[kind])
    axes.set_ylim(bottom=0, auto=None)
    return axes
