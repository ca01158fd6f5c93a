"""A likelihood factor by factor, the climb to its maximum, and the errors that follow."""

import numpy as np

from survteach.methods.factors import Factors
from survteach.methods.fit import Fit
from survteach.views.text import Text, num, paragraphs, working


def factor_of(factors: Factors, row: int) -> str:
    """One row's part in the likelihood, as a formula."""
    places, parts = np.arange(len(factors.t)), {1: "1", -1: ""}
    for j in np.flatnonzero(factors.rows == row):
        t = num(factors.t[j], 6)
        if j in places[factors.exact]:
            part = f"f({num(factors.sample.time[row], 6)})"
        elif j in places[factors.right]:
            part = f"S({t})"
        elif j in places[factors.left]:
            part = f"1 - S({t})"
        else:
            part = f"S({t}) - S({num(factors.end[j - factors.interval.start], 6)})"
        parts[int(factors.sign[j])] = part
    return rf"\dfrac{{{parts[1]}}}{{{parts[-1]}}}" if parts[-1] else parts[1]


def rule_for_factors(factors: Factors) -> str:
    """The sentence that introduces a table of factors."""
    return (
        "Each row gives the likelihood one factor: the density $f$ at an exact time, or else the "
        "chance of what was seen"
        + ", divided by the chance of being in the sample at all" * bool((factors.sign < 0).any())
        + "."
    )


def explain(fit: Fit) -> Text:
    """The factors at the estimates, the Newton steps, and the standard errors."""
    factors, logs, weights = (
        fit.likelihood.factors,
        fit.contributions.to_numpy(),
        fit.sample.weights,
    )
    counted = bool((weights != 1).any())
    at = ", ".join(f"{name} ${num(value)}$" for name, value in fit.params.items())
    table = working(
        ["factor", "its log", *["count"] * counted],
        len(logs),
        lambda j: [factor_of(factors, j), num(logs[j]), *[num(weights[j])] * counted],
    )
    total = (
        f"The logs{', each times its count,' * counted} add up to the log-likelihood, "
        rf"$\ell = {num(fit.log_likelihood, 6)}$."
    )
    opening = f"{rule_for_factors(factors)} For the {fit.family.capitalize()} family with {at}:"
    if not fit.estimated:
        return paragraphs(opening, table, total, "Every parameter is fixed: nothing is estimated.")
    steps, k = fit.steps[[*fit.estimated, "log_likelihood"]].to_numpy(), len(fit.estimated)
    climb = working(
        ["step", *fit.estimated, r"$\ell$"],
        len(steps),
        lambda j: [str(j), *(num(value, 6) for value in steps[j])],
    )
    covariance = fit.covariance.loc[fit.estimated, fit.estimated].to_numpy()
    matrix = r" \\ ".join(" & ".join(map(num, row)) for row in covariance)
    errors = " and ".join(f"${num(fit.se[name])}$ for {name}" for name in fit.estimated)
    return paragraphs(
        opening,
        table,
        total,
        r"No other values make $\ell$ larger. "
        + (
            "Newton's method found them, stepping each time to the top of the parabola that "
            f"has the same slope and curvature:\n\n{climb}"
            if len(steps) > 1
            else "The slope was already zero at the first guess, so no search was needed."
        ),
        "The curvature at the top is the information. Its inverse is the "
        + (
            rf"covariance matrix, $\begin{{pmatrix}} {matrix} \end{{pmatrix}}$, and the square "
            f"roots of the diagonal are the standard errors: {errors}."
            if k > 1
            else f"variance, ${matrix}$, whose square root is the standard error: {errors}."
        ),
        rf"AIC charges 2 for each parameter estimated: $2 \times {k} - 2\ell = {num(fit.aic, 6)}$.",
    )
