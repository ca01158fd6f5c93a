"""How each group's excess of events builds up over time."""

import numpy as np
from matplotlib.axes import Axes

from survteach.methods.log_rank import LogRank
from survteach.views.canvas import GREY, panels
from survteach.views.plots.curves import line


def plot(test: LogRank, ax: Axes | None = None) -> Axes:
    """Each group's running total of weighted observed minus expected. The test uses its end."""
    axes, strata = panels(ax), test.strata.values()
    times = np.concatenate([s.times for s in strata])
    excess = np.concatenate([s.w[:, np.newaxis] * (s.d - s.e) for s in strata])
    order = np.argsort(times, kind="stable")
    # Strata may share an event time. Only the total after the last of them is drawn.
    last = np.diff(times[order], append=np.inf) > 0
    running = np.cumsum(excess[order], axis=0)[last]
    x = np.concatenate([[0], times[order][last], [test.sample.time.max()]])
    axes.axhline(0, color=GREY, linestyle="-", linewidth=0.8)
    for label, y in zip(test.labels, running.T, strict=True):
        named = label if len(test.groups) <= 12 else None
        line(axes, x, np.concatenate([[0], y, y[-1:]]), named, drawstyle="steps-post")
    axes.set_ylabel(f"{'Events' if test.test == 'mantel-cox' else 'Weighted'}, observed − expected")
    axes.set_xlim(left=0, auto=None)
    return axes
