"""A regression's coefficients, its curves for chosen subjects, or a check of its fit."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from survteach.methods.aft import AFT
from survteach.methods.estimate import Estimate
from survteach.methods.groups import group_label
from survteach.samples.design import INTERCEPT
from survteach.samples.errors import DataError, choose
from survteach.samples.study import as_frame
from survteach.samples.surv import Surv
from survteach.views.canvas import BLUE, GREY, brief, panels
from survteach.views.plots.cox_snell import against_diagonal
from survteach.views.plots.curves import smooth, survival_axis
from survteach.views.plots.fit import time_axis


def plot(
    model: AFT,
    ax: Axes | None = None,
    *,
    kind: str | None = None,
    newdata: Any = None,
    upper: float | None = None,
    band: bool = True,
) -> Axes:
    """The "coefficients"; given `newdata`, a "survival" curve a row; or the "cox-snell" check."""
    terms = [name for name in model.design.names if name != INTERCEPT]
    if kind is None:
        kind = "coefficients" if terms and newdata is None else "survival"
    choose(kind, ["coefficients", "survival", "cox-snell"], "kind of plot")
    if kind == "coefficients":
        return _coefficients(model, terms or [INTERCEPT], panels(ax))
    if kind == "cox-snell":
        return _cox_snell(model, ax)
    t = time_axis(model.sample, upper)
    if newdata is not None:
        rows = as_frame(newdata, "newdata")
        labels: Any = [group_label(list(rows), row) for row in rows.itertuples(index=False)]
        picked: Any = range(len(rows))
    elif terms:
        raise DataError("Say whose curves to draw, as in plot(newdata={'age': [50, 70]}).")
    else:
        picked = np.unique(model.stratum, return_index=True)[1]
        labels = model.stratum_labels or [None]
    S, axes = model.survival(t, newdata), panels(ax)
    for row, label in zip(picked, labels, strict=True):
        smooth(axes, t, Estimate(S.value[row], S.se[row], S.lower[row], S.upper[row]), band, label)
    survival_axis(axes)
    return axes


def _coefficients(model: AFT, terms: list[str], axes: Axes) -> Axes:
    table, places = model.table.loc[terms], np.arange(len(terms))
    axes.axvline(0, color=GREY, linewidth=1)
    axes.hlines(places, table.lower, table.upper, color=BLUE)
    axes.plot(table.coef, places, "o", color=BLUE)
    axes.set_yticks(places, [brief(term) for term in terms])
    effect = "Log of the time ratio" if model.form.logged else "Change in the time"
    axes.set(ylim=(len(terms) - 0.5, -0.5), xlabel=f"{effect}, with {100 * model.level:g}% limits")
    return axes


def _cox_snell(model: AFT, ax: Axes | None) -> Axes:
    """Each follow-up on the clock of its own fitted cumulative hazard."""
    sample, form = model.sample, model.form
    sample.require_right_censored("The Cox–Snell check")
    H = model.residuals("cox-snell").to_numpy()
    columns = [H, sample.event]
    if sample.entry is not None:  # the residuals enter late too
        y = np.log(sample.entry) if form.logged else sample.entry
        z = (y - model.design.matrix @ model.beta) / model.sigmas[model.stratum]
        columns.insert(0, 0 - form.error.log_survival(z))
    return against_diagonal(panels(ax), Surv(*columns, weights=sample.weights), model.level)
