"""The pairs behind a concordance."""

from matplotlib.axes import Axes

from survteach.methods.concordance import Concordance
from survteach.views.canvas import BLUE, GREY, RED, panels


def plot(c: Concordance, ax: Axes | None = None) -> Axes:
    """A bar for each kind of pair."""
    axes, counts = panels(ax), [c.concordant, c.tied, c.discordant]
    kinds = ["Higher risk fails first", "Equal risks", "Lower risk fails first"]
    bars = axes.barh(kinds, counts, color=[BLUE, GREY, RED])
    axes.bar_label(bars, [f"{count:,.10g}" for count in counts], padding=4)
    axes.margins(x=0.2)
    axes.set(xlabel="Pairs that can be compared", ylim=(2.6, -0.6))
    return axes
