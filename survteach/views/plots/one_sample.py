"""The events that were seen, beside those that were expected."""

from matplotlib.axes import Axes

from survteach.methods.one_sample import OneSampleLogRank
from survteach.views.canvas import BLUE, GREY, panels


def plot(test: OneSampleLogRank, ax: Axes | None = None) -> Axes:
    """A bar for each of the two counts."""
    axes = panels(ax)
    bars = axes.barh(["expected", "observed"], [test.expected, test.observed], color=[GREY, BLUE])
    axes.bar_label(bars, fmt="%.4g", padding=4)
    axes.set(xlabel="Number of events", xmargin=0.1)
    return axes
