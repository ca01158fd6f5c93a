"""For each kind of Cox residual, the plot that answers its question."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from survteach.methods.cox_residuals import COUNTS, SCHOENFELD, SCORES, Residuals, for_rows_used
from survteach.samples.columns import Array
from survteach.samples.errors import DataError, choose, count
from survteach.views.canvas import GUIDE, brief, literal, panels
from survteach.views.plots.cox_snell import against_diagonal
from survteach.views.plots.smoother import cloud, trend

_NAMES = {
    "martingale": "Martingale residual",
    "deviance": "Deviance residual",
    "score": "Score residual",
    "dfbeta": "Change in β",
    "dfbetas": "Change in β, in errors",
    "schoenfeld": "Schoenfeld residual",
    "scaled-schoenfeld": "β(t)",
    "partial": "Partial residual",
}


def picked(names: Iterable[str], terms: Any, groups: dict[str, list[int]]) -> list[str]:
    """The columns asked for, each by its own name or by that of the term it belongs to."""
    names = list(names)
    if terms is None:
        return names
    chosen = []
    for term in np.ravel(terms).tolist():
        choose(term, dict.fromkeys([*names, *groups]), "term")
        chosen += [term] if term in names else [names[j] for j in groups[term]]
    if not chosen:
        raise DataError("terms is empty. Name a term, or leave the option out to see them all.")
    return chosen


def plot(
    residuals: Residuals,
    ax: Any = None,
    *,
    against: Any = None,
    terms: Any = None,
    points: bool = True,
    smooth: bool | None = None,
    span: float = 0.6,
    flag: int | None = None,
) -> Any:
    """Plot residuals `against` a column or any values, with a panel for each of `terms`.

    `span` is the share of the points behind each part of the smoother. The `flag` largest
    residuals are labelled with their rows. With `points=False` the axis closes in on the smoother.
    """
    kind, model = residuals.kind, residuals.model
    if kind == "cox-snell":
        return against_diagonal(panels(ax), residuals.sample, model.level)
    names = [kind] if kind in COUNTS else picked(residuals.values, terms, model.design.terms)
    outliers = kind in [*SCORES, "deviance"]
    smooth = not (outliers and points) if smooth is None else smooth
    flag = 3 * (outliers and points) if flag is None else count(flag, "flag", least=0)
    weights = _for_each_point(residuals, model.sample.weights)
    axes = panels(ax, len(names))
    for one, name in zip(np.ravel(axes), names, strict=True):
        y = residuals.table[name].to_numpy()
        label, values = _across(residuals, name, against)
        x = _placed(one, residuals, values)
        if points:
            cloud(one, x, y)
        if kind == "partial" and against is None:  # what the model takes the shape to be
            order = np.argsort(x)
            one.plot(x[order], residuals.terms[name].to_numpy()[order], **GUIDE)
        elif kind != "partial":
            one.axhline(model.coef[name] if kind == "scaled-schoenfeld" else 0, **GUIDE)
        if smooth:
            trend(one, x, y, weights, span)
        for row in np.argsort(-abs(y), kind="stable")[:flag]:
            words = brief(residuals.values.index[row])
            one.annotate(words, (x[row], y[row]), (4, 0), textcoords="offset points", size="small")
        one.set(xlabel=literal(label), ylabel=_NAMES[kind])
        if kind not in COUNTS and label != name:
            one.set_title(literal(name))
    return axes


def _for_each_point(residuals: Residuals, values: Array) -> Array:
    """From a value a row to a value a residual. A subject with several rows gets their mean."""
    if residuals.kind in SCHOENFELD:
        return values[residuals.failing]
    return residuals.by_subject(values, "mean").to_numpy()


def _across(residuals: Residuals, name: str, against: Any) -> tuple[str, pd.Series]:
    """The label of the horizontal axis, and a value for each row."""
    kind, model = residuals.kind, residuals.model
    variables = model.study.variables
    if isinstance(against, str) and against in variables:
        return against, variables[against]
    if against is not None:
        values = for_rows_used(model, against, "against")
        return against if isinstance(against, str) else str(values.name or ""), values
    if kind in SCHOENFELD:
        return "Time", pd.Series(model.sample.time)
    if kind == "partial":
        return name, variables.get(
            name, pd.Series(model.design.matrix[:, model.design.terms[name][0]])
        )
    if kind == "score":
        return name, pd.Series(model.design.matrix[:, model.names.index(name)])
    if kind in COUNTS and model.names:
        return "Linear predictor", pd.Series(model.predict("lp").value)
    return "Position in the data", pd.Series(np.arange(len(model.sample)))


def _placed(ax: Axes, residuals: Residuals, values: pd.Series) -> Array:
    """Numbers stay as they are, and categories go to 0, 1, 2, ... under their names."""
    if pd.api.types.is_numeric_dtype(values):
        return _for_each_point(residuals, values.to_numpy(dtype=float, na_value=np.nan))
    codes, levels = pd.factorize(values, sort=True)
    shown = range(0, len(levels), len(levels) // 10 + 1)
    ax.set_xticks(shown, [brief(levels[j]) for j in shown], rotation=30 * (len(levels) > 3))
    return _for_each_point(residuals, np.where(codes < 0, np.nan, codes))
