"""A regression's likelihood row by row, its test, and how to read its coefficients."""

import numpy as np

from survteach.methods.aft import AFT
from survteach.samples.design import INTERCEPT
from survteach.views.steps.fit import factor_of, rule_for_factors
from survteach.views.text import Text, escape, num, paragraphs, short_grid, working


def explain(model: AFT) -> Text:
    """The model, each row's factor at the estimates, and the coefficients in words."""
    y, weights = r"\log t" if model.form.logged else "t", model.sample.weights
    mu, z = model.linear_predictor().value, model.residuals("standardised").to_numpy()
    logs, counted = model.contributions.to_numpy(), bool((weights != 1).any())

    def row(j: int) -> list[str]:
        numbers = map(num, (mu[j], model.sigmas[model.stratum[j]], z[j]))
        return [*numbers, factor_of(model.factors, j), num(logs[j]), *[num(weights[j])] * counted]

    header = [r"$x\beta$", r"$\sigma$", rf"$({y} - x\beta)/\sigma$", "factor", "its log"]
    steps = len(model.climb.path) - 1
    return paragraphs(
        rf"The model is ${y.replace('t', 'T')} = x\beta + \sigma W$, where $W$ has the standard "
        f"{model.form.error.name} distribution. {rule_for_factors(model.factors)} "
        "At the estimates:",
        working([*header, *["count"] * counted], len(logs), row),
        f"The logs{', each times its count,' * counted} add up to "
        rf"$\ell = {num(model.log_likelihood, 6)}$, the maximum, which Newton's method reached "
        f"in {steps} step{'s' * (steps != 1)}.",
        _effects(model),
        rf"With the intercept alone the maximum is $\ell_0 = {num(model.null_log_likelihood, 6)}$. "
        rf"So the likelihood-ratio statistic is $2(\ell - \ell_0) = {num(model.statistic)}$, on "
        f"{model.df} df, and $p = {num(model.p_value, 3)}$."
        if np.isfinite(model.p_value)
        else "",
    )


def _effects(model: AFT) -> str:
    table = model.table.loc[[name for name in model.design.names if name != INTERCEPT]]
    if table.empty:
        return ""
    logged = model.form.logged
    effects = model.time_ratios().value if logged else table.coef.to_numpy()

    def row(j: int) -> list[str]:
        coef, se, z = (num(table[part].iloc[j]) for part in ("coef", "se", "z"))
        effect = f"e^{{{coef}}} = " * logged + num(effects[j])
        return [escape(table.index[j]), f"${coef} / {se} = {z}$", f"${effect}$"]

    verb = "multiplies every lifetime by" if logged else "adds to every time"
    header = ["term", r"$z = \hat\beta / \text{se}$", f"one more unit {verb}"]
    return short_grid(header, len(table), row)
