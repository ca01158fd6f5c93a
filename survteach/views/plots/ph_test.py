"""Each coefficient as it would be if it were free to change with time."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from survteach.methods.chi_square import p_in_words
from survteach.methods.ph_test import PHTest
from survteach.views.canvas import GREY, GUIDE, literal, panels
from survteach.views.plots.cox_residuals import picked
from survteach.views.plots.smoother import cloud, trend


def plot(
    test: PHTest, ax: Any = None, *, terms: Any = None, points: bool = True, span: float = 0.6
) -> Any:
    """The scaled Schoenfeld residuals against g(t), their smoother, and the fitted β, dashed.

    With `points=False` the axis closes in on the smoother.
    """
    model = test.model
    names = picked(model.names, terms, model.design.terms)
    axes = panels(ax, len(names))
    for one, name in zip(np.ravel(axes), names, strict=True):
        y = test.residuals.values[name].to_numpy()
        if points:
            cloud(one, test.g, y)
        trend(one, test.g, y, test.weights, span)
        one.axhline(0, color=GREY, linestyle=":", linewidth=1)
        one.axhline(model.coef[name], **GUIDE | {"color": "black"})
        # A factor of two levels is tested under its own name, and has just this one column.
        alone = [term for term, j in model.design.terms.items() if j == [model.names.index(name)]]
        tested = [row for row in [name, *alone] if row in test.table.index[:-1]]
        p = f": {p_in_words(test.table.p_value.iloc[:-1][tested[0]], 2)}" if tested else ""
        one.set(xlabel="Time", ylabel="β(t)", title=literal(name) + p)
        if test.transform != "identity":
            _mark_times(one, test)
    return axes


def _mark_times(ax: Axes, test: PHTest) -> None:
    """The axis is spaced by g(t), but labelled with the times themselves."""
    places = np.linspace(test.g.min(), test.g.max(), 5)
    nearest = np.unique(abs(test.g - places[:, None]).argmin(axis=1))
    ax.set_xticks(test.g[nearest], [f"{float(f'{t:.2g}'):g}" for t in test.time[nearest]])
    spacing = "Kaplan–Meier" if test.transform == "km" else test.transform
    ax.set_xlabel(f"Time ({spacing} scale)")
