"""The forest plot of a Cox model."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from survteach.methods.cox import Cox
from survteach.views.canvas import BLUE, GREY, brief, panels


def plot(model: Cox, ax: Axes | None = None) -> Axes:
    """Each hazard ratio with its limits, on a log scale. The null model shows its survival."""
    if not model.names:
        return model.curves().plot(ax)
    axes, table = panels(ax), model.table
    if ax is None:
        axes.figure.set_figheight(min(1.1 + 0.42 * len(table), 20))
    ratios, y = table[["lower", "hazard_ratio", "upper"]].to_numpy(), np.arange(len(table))
    infinite = table.index.isin(model.infinite)
    drawn = ~infinite & (abs(np.log(ratios)) < 100).all(axis=1)
    axes.axvline(1, color=GREY, linestyle=":", linewidth=1.2)
    axes.hlines(y[drawn], ratios[drawn, 0], ratios[drawn, 2], color=BLUE)
    axes.plot(ratios[drawn, 1], y[drawn], marker="s", linestyle="", color=BLUE)
    for row, (lower, ratio, upper) in enumerate(ratios):
        words = f"{ratio:#.3g} ({lower:#.3g} to {upper:#.3g})".replace(". ", " ").replace(".)", ")")
        words = "no finite estimate" if infinite[row] else words
        place = axes.get_yaxis_transform()
        axes.text(1.02, row, words, transform=place, va="center", fontsize="small")

    low, high = ratios[drawn].min(initial=0.99), ratios[drawn].max(initial=1.01)
    margin = (high / low) ** 0.05
    axes.set(xscale="log", xlim=(low / margin, high * margin), ylim=(len(y) - 0.4, -0.6))
    steps = LogLocator(subs=(1, 2, 5) if high / low < 300 else (1,), numticks=8)
    axes.xaxis.set_major_locator(MaxNLocator(5) if high / low < 5 else steps)
    axes.xaxis.set_minor_locator(NullLocator())
    axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{x:g}"))
    axes.set_yticks(y, [brief(name) for name in model.names])
    axes.set_xlabel(f"Hazard ratio, with {100 * model.level:g}% limits")
    return axes
