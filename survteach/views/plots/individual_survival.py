"""Each subject's expected survival, against the length of their follow-up."""

from matplotlib.axes import Axes

from survteach.methods.individual_survival import IndividualSurvival
from survteach.views.canvas import panels


def plot(expected: IndividualSurvival, ax: Axes | None = None) -> Axes:
    """A dot a subject."""
    axes, unit = panels(ax), expected.hazards.unit
    axes.plot(expected.sample.time, expected.survival, marker="o", linestyle="", alpha=0.6)
    axes.set(xlabel="Follow-up" + f" in {unit}" * bool(unit), ylabel="Expected survival")
    return axes
