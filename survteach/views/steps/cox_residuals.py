"""How each kind of Cox residual is made, row by row."""

from survteach.methods.cox_residuals import COUNTS, SCHOENFELD, Residuals
from survteach.views.text import Text, escape, num, paragraphs, short_grid

_EXPECTED = (
    r"A subject had $\delta$ events. The model expects $e$ of them: their risk, times the "
    "baseline hazard that passed while they were at risk. "
)
_SCHOENFELD = (
    r"At each event, take the covariate $x$ of the subject who fails, less the mean $\bar x$ of "
    "those at risk, weighted by their risks. That is the Schoenfeld residual, $s$. "
)
_SCORE = (
    r"The score residual $U_i$ is a subject's share of the score. It is $x - \bar x$ at their own "
    r"event, if they have one, less $x - \bar x$ times their hazard at every event time at risk. "
)
_WORDS = {
    "martingale": _EXPECTED + r"The martingale residual is $m = \delta - e$.",
    "cox-snell": _EXPECTED + "The Cox–Snell residual is $e$ itself. If the model is right, these "
    "are a censored sample from the exponential distribution with rate 1.",
    "deviance": _EXPECTED + r"With $m = \delta - e$, the deviance residual has the sign of $m$ "
    r"and the size $\sqrt{-2\,(m + \delta \log(e/\delta))}$, the log dropping out if $\delta = 0$.",
    "schoenfeld": _SCHOENFELD + "If hazards are proportional, it has no trend in time.",
    "scaled-schoenfeld": _SCHOENFELD + r"With $d$ events in all, $\hat\beta + d\,I^{-1}s$ is a "
    "noisy estimate of the coefficient at that time.",
    "score": _SCORE + "Over the whole sample they add up to 0.",
    "dfbeta": _SCORE + r"Leaving the subject out would lower $\hat\beta$ by about $I^{-1}U_i$.",
    "dfbetas": _SCORE + r"Leaving the subject out would lower $\hat\beta$ by about $I^{-1}U_i$, "
    "which is given here in standard errors.",
    "partial": "A partial residual is the martingale residual plus one term's part of the linear "
    "predictor. Against that term's covariate, it shows the shape that the data ask for.",
}
_MOST_COLUMNS = 4


def explain(residuals: Residuals) -> Text:
    """The definition, and a line for each of the first rows."""
    kind, table = residuals.kind, residuals.table
    names = [kind] if kind in COUNTS else list(table)[:_MOST_COLUMNS]

    def row(i: int) -> list[str]:
        label = f"{table.index[i]:g}" if kind in SCHOENFELD else escape(table.index[i])
        counts = [table.observed.iloc[i], table.expected.iloc[i]] if kind in COUNTS else []
        cells = [_cell(residuals, i, name) for name in names]
        return [label, *(f"${cell}$" for cell in [*map(num, counts), *cells])]

    counted = [r"$\delta$", "$e$"] * (kind in COUNTS)
    header = [escape(table.index.name or "row"), *counted, *map(escape, names)]
    return paragraphs(_WORDS[kind], short_grid(header, len(table), row))


def _cell(residuals: Residuals, i: int, name: str) -> str:
    model, value = residuals.model, residuals.table[name].iloc[i]
    if residuals.kind == "martingale":
        first, sign, second = residuals.observed.iloc[i], "-", residuals.expected.iloc[i]
    elif residuals.kind == "schoenfeld":
        first = model.design.matrix[residuals.failing[i], model.names.index(name)]
        sign, second = "-", first - value
    elif residuals.kind == "partial":
        second = residuals.terms[name].iloc[i]
        first, sign = value - second, "+"
    else:
        return num(_tidy(value, residuals, name))
    other = f"({num(second)})" if second < -1e-12 else num(_tidy(second, residuals, name))
    return f"{num(first)} {sign} {other} = {num(_tidy(value, residuals, name))}"


def _tidy(value: float, residuals: Residuals, name: str) -> float:
    """Rounding error is shown as 0, so that every machine prints the same."""
    return value if abs(value) > 1e-9 * residuals.table[name].abs().max() else 0
