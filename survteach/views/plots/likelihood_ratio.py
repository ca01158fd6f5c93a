"""The fitted curves with and without the hypothesis."""

from matplotlib.axes import Axes

from survteach.methods.likelihood_ratio import LikelihoodRatio
from survteach.views.canvas import BLACK, legend, panels
from survteach.views.plots.curves import line, survival_axis
from survteach.views.plots.fit import time_axis


def plot(test: LikelihoodRatio, ax: Axes | None = None, *, upper: float | None = None) -> Axes:
    """Each group's survival curve, and as a thin line what the hypothesis makes of it."""
    t, axes = time_axis(test.sample, upper), panels(ax)
    free, tied = test.distributions(test.full), test.distributions(test.restricted)
    one_curve = all(law.params == tied[0].params for law in tied)
    for label, own, null in zip(test.groups, free, tied, strict=True):
        colour = line(axes, t, own.survival(t), label)
        colour = BLACK if one_curve else colour
        axes.plot(t, null.survival(t), color=colour, linestyle="-", linewidth=0.8)
    words = f"With equal {' and '.join(test.equal)}"
    axes.plot([], [], color=BLACK, linestyle="-", linewidth=0.8, label=words)
    survival_axis(axes)
    legend(axes)
    return axes
