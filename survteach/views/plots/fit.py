"""A fitted curve over the sample's own, and the likelihood behind it."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from survteach.methods.fit import Fit
from survteach.methods.kaplan_meier import KaplanMeier
from survteach.methods.risk_sets import RiskSets
from survteach.samples.columns import Array
from survteach.samples.errors import choose, number
from survteach.samples.surv import Surv
from survteach.views.canvas import legend, panels
from survteach.views.plots.curves import line, smooth
from survteach.views.plots.distribution import NAMES
from survteach.views.plots.likelihood import curve, surface


def plot(
    fit: Fit,
    ax: Axes | None = None,
    *,
    kind: str = "survival",
    parameter: Any = None,
    upper: float | None = None,
    band: bool = True,
    observed: bool = True,
    label: str | None = None,
    color: Any = None,
    linestyle: Any = None,
) -> Axes:
    """The fitted "survival", "hazard" or "cumulative_hazard", or else the "likelihood".

    The likelihood is a surface for two estimated parameters, and a profile curve for one, or for
    the `parameter` named. `observed=False` leaves out the sample's own survival curve.
    """
    choose(kind, ["survival", "hazard", "cumulative_hazard", "likelihood"], "kind of plot")
    look = {"color": color, "linestyle": linestyle}
    if kind == "likelihood":
        if parameter is None and len(fit.estimated) == 2 and label is None:
            return surface(fit, panels(ax))
        name = (fit.estimated or list(fit.params.index))[0] if parameter is None else parameter
        return curve(fit, name, panels(ax), label, **look)
    t, axes = time_axis(fit.sample, upper), panels(ax)
    alone = label is None and observed and kind == "survival"
    name = f"{fit.family.capitalize()} fit" if alone else label
    smooth(axes, t, getattr(fit, kind)(t), band, name, **look)
    axes.set_ylabel(axes.get_ylabel() or NAMES[kind])
    if kind != "survival":
        axes.set_ylim(bottom=0, auto=None)
        return axes
    axes.set_ylim(-0.02, 1.04)
    if observed:
        _observed(axes, fit, "black" if alone else axes.lines[-1].get_color(), named=alone)
    return axes


def time_axis(sample: Surv, upper: float | None) -> Array:
    """Times from 0 to `upper`, by default the last in the sample."""
    end = (sample.time.max() or 1) if upper is None else number(upper, "upper", above=0)
    return np.linspace(0, end, 201)


def _observed(axes: Axes, fit: Fit, colour: Any, named: bool) -> None:
    """What the sample says with no model: Kaplan–Meier, or else bounds on the share left."""
    sample = fit.sample
    thin: dict[str, Any] = {"color": colour, "linestyle": "-", "linewidth": 1}
    if sample.cutoff is not None and np.isfinite(sample.cutoff).any():
        return  # the sample lacks the long lives, so no share of it estimates S
    if (sample.event | (sample.upper == np.inf)).all():
        km = KaplanMeier(RiskSets(sample), "log-log", fit.level)
        # Under late entry, Kaplan–Meier is conditional on reaching the first entry.
        first = 0.0 if sample.entry is None else sample.entry.min()
        S = np.append(1, km.S) * (1 if sample.entry is None else fit.distribution.survival(first))
        x = np.concatenate([[first], km.risk.times, [km.risk.last_time]])
        name = "Kaplan–Meier" + ", from the first entry" * bool(first)
        line(axes, x, np.append(S, S[-1]), name if named else None, drawstyle="steps-post", **thin)
    elif sample.entry is None:
        ends = np.concatenate([[0], sample.lower, sample.upper])
        x = np.unique(ends[np.isfinite(ends)])
        surely, perhaps = (
            _share_above(x, end, sample.weights) for end in (sample.lower, sample.upper)
        )
        name = "Bounds on the share left"
        for y in (surely, perhaps):
            line(
                axes, x, y, name if named and y is surely else None, drawstyle="steps-post", **thin
            )
    legend(axes)


def _share_above(x: Array, values: Array, weights: Array) -> Array:
    order = np.argsort(values)
    gone = np.append(0, np.cumsum(weights[order])) / weights.sum()
    return 1 - gone[np.searchsorted(values[order], x, side="right")]
