"""The test of proportional hazards, from the Schoenfeld residuals to a p-value."""

from survteach.methods.ph_test import PHTest
from survteach.views.text import Text, escape, num, paragraphs, short_grid, working

_TRANSFORMS = {
    "km": "1 less the Kaplan–Meier curve just before $t$",
    "rank": "the rank of $t$",
    "identity": "$t$ itself",
    "log": r"$\log t$",
    "given": "the function that you gave",
}
_VARIANCES = {
    "score": "Its variance is worked out from the spread of the covariates in each risk set, less "
    r"the part that went into estimating $\beta$.",
    "approximate": "Its variance is found by supposing that the covariates have the same spread "
    r"in every risk set. The table's rho is the correlation of $g$ with the scaled residuals.",
}
_MOST_COLUMNS = 4


def explain(test: PHTest) -> Text:
    """The residuals beside g(t), and the chi-square for their trend."""
    scaled, order = test.residuals.values.iloc[:, :_MOST_COLUMNS], test.time.argsort(kind="stable")

    def event(j: int) -> list[str]:
        return [num(test.time[order[j]], 6), *map(num, [test.g[order[j]], *scaled.iloc[order[j]]])]

    def term(j: int) -> list[str]:
        found = (f"${num(test.table[c].iloc[j])}$" for c in ("statistic", "df", "p_value"))
        return [escape(test.table.index[j]), *found]

    return paragraphs(
        r"Let each coefficient drift, $\beta(t) = \beta + \gamma\,g(t)$, where $g(t)$ is "
        rf"{_TRANSFORMS[test.transform]}. Hazards are proportional if $\gamma = 0$. The scaled "
        r"Schoenfeld residuals are noisy estimates of $\beta(t)$, one at each event:",
        working(["$t$", "$g(t)$", *map(escape, scaled)], len(scaled), event),
        r"The score for $\gamma$ is $\sum (g - \bar g)\,s$, with $s$ the unscaled residuals. "
        f"{_VARIANCES[test.method]} The squared score over its variance is chi-square.",
        short_grid(["", r"$\chi^2$", "df", "$p$"], len(test.table), term),
        "A small $p$ says that the hazard ratio changes with time. The plot shows how.",
    )
