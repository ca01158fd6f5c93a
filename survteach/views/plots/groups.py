"""Several groups' results on one pair of axes."""

from typing import Any

from matplotlib.axes import Axes

from survteach.methods.groups import Groups
from survteach.methods.kaplan_meier import KaplanMeier
from survteach.samples.errors import DataError
from survteach.views.canvas import panels
from survteach.views.plots.curves import at_risk_table


def plot(
    groups: Groups, ax: Axes | None = None, at_risk: bool | None = None, **options: Any
) -> Axes:
    """Each group as its own plot would draw it, with one legend and one table of those at risk."""
    results = {groups.label(key): result for key, result in groups.items()}
    first = next(iter(results.values()))
    if at_risk is None:
        at_risk = ax is None and isinstance(first, KaplanMeier) and len(results) <= 8
    if at_risk and not hasattr(first, "risk"):
        raise DataError("at_risk= is for Kaplan–Meier and Nelson–Aalen curves.")
    axes = panels(ax)
    for label, result in results.items():
        result.plot(axes, **{"label": label} | options)
    if at_risk:
        if ax is None:  # make room for the table, so that the curves keep their height
            axes.figure.set_figheight(axes.figure.get_figheight() + 0.2 * len(results))
        at_risk_table(axes, {label: result.risk.sample for label, result in results.items()})
    return axes
