"""From Kaplan–Meier to the points on the paper, and from their line to the parameters."""

from survteach.methods.probability_plot import ProbabilityPlot, paper_for
from survteach.views.text import Text, num, paragraphs, working

_LOG_H, _PROBIT, _LOG_ODDS = r"\log(-\log(1 - F))", r"\Phi^{-1}(F)", r"\log(F / (1 - F))"
_SHAPE_AND_SCALE = [r"\text{slope}", r"\exp(-\text{intercept} / \text{slope})"]
_LOCATION_AND_SIGMA = [r"-\text{intercept} / \text{slope}", r"1 / \text{slope}"]

# Each paper's height, and how each of the family's parameters is read off the line.
_FORMULAS = {
    "exponential": (r"-\log(1 - F)", [r"\text{slope}"]),
    "weibull": (_LOG_H, _SHAPE_AND_SCALE),
    "lognormal": (_PROBIT, _LOCATION_AND_SIGMA),
    "loglogistic": (_LOG_ODDS, _SHAPE_AND_SCALE),
    "normal": (_PROBIT, _LOCATION_AND_SIGMA),
    "logistic": (_LOG_ODDS, _LOCATION_AND_SIGMA),
    "extreme-value": (_LOG_H, _LOCATION_AND_SIGMA),
}


def explain(result: ProbabilityPlot) -> Text:
    """The place of each point, the line, and the parameters."""
    paper, (height, readings) = paper_for(result.family), _FORMULAS[result.family]
    midpoint = result.positions == "midpoint"

    def row(j: int) -> list[str]:
        halfway = f"({num(result.F_before[j])} + {num(result.F_after[j])}) / 2 = " * midpoint
        return [num(result.time[j]), halfway + num(result.F[j]), num(result.x[j]), num(result.y[j])]

    across = r"$x = \log t$" if paper.logged else "$x = t$"
    params = zip(result.distribution.params.items(), readings, strict=True)
    return paragraphs(
        f"Each event time gives one point on {result.family} paper. Its share failed, $F$, is "
        f"{'halfway up' if midpoint else 'at the top of'} the step in one minus Kaplan–Meier.",
        working(["$t$", "$F$", across, f"$y = {height}$"], len(result.time), row),
        f"The least-squares line{' through the origin' * paper.through_origin} has intercept "
        f"${num(result.intercept)}$ and slope ${num(result.slope)}$. So",
        "\n".join(f"- {name} $= {reading} = {num(value)}$" for (name, value), reading in params),
    )
