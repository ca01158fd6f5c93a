"""Newton's steps up the partial likelihood, its factors at the top, and the three tests."""

import numpy as np

from survteach.methods.cox import Cox
from survteach.samples.errors import few
from survteach.views.text import Text, escape, grid, num, paragraphs, short_grid, working

_TIES = {
    "breslow": "When events are tied, Breslow's method sets each against the whole risk set.",
    "efron": "When $d$ events are tied, Efron's method takes a further $1/d$ of their risk out "
    "of the total for each one after the first.",
}
_MOST_COLUMNS = 6


def explain(model: Cox) -> Text:
    """From β = 0 to the estimate, and what is read off there."""
    opening = (
        r"Each subject has a risk, $e^{x'\beta}$. At each event we ask how likely it was to fall "
        "on the subject that it did: their risk, over the total risk of those at risk"
        + (" in their stratum" if len(model.strata) > 1 else "")
        + r". The log partial likelihood $\ell$ is the sum of the logs of these chances."
    )
    if not model.names:
        return paragraphs(opening, "With no covariates, every risk is 1.", *_factors(model))
    return paragraphs(opening, *_newton(model), *_factors(model), *_tests(model))


def _newton(model: Cox) -> list[str]:
    path, single = model.path, len(model.names) == 1

    def row(k: int) -> list[str]:
        beta, log_likelihood, U, information = path[k]
        slope = [
            num(U[0] if abs(model.climb.path[k].score[0]) > 1e-7 else 0),
            num(information[0, 0]),
        ]
        betas = [num(b, 7 if single else 4) for b in beta[:_MOST_COLUMNS]]
        return [str(k), *betas, num(log_likelihood, 7), *(slope if single else [])]

    header = ["step", *map(escape, model.names[:_MOST_COLUMNS]), r"$\ell$"]
    infinite = escape(few(model.infinite))
    return [
        r"Start from $\beta = 0$. The score $U$ is the slope of $\ell$, and the information $I$ "
        r"its curvature. Newton's method adds $I^{-1}U$ to $\beta$, or less if that overshoots, "
        "until the slope is 0.",
        working(header + ["$U$", "$I$"] * single, len(path), row),
        f"The climb has no top: the coefficient of {infinite} runs to infinity."
        if infinite
        else "",
    ]


def _factors(model: Cox) -> list[str]:
    total = rf"$\ell = {num(model.log_likelihood, 7)}$"
    if model.ties == "exact" and model.has_ties:
        return [
            "When $d$ events are tied, the exact method divides the product of their risks by "
            f"the sum of such products over every set of $d$ at risk. In all, {total}."
        ]
    events = [(s, draws, k) for s, draws in model.fitted for k in range(len(s.failing))]

    def row(j: int) -> list[str]:
        stratum, draws, k = events[j]
        own, everyone, when = draws.risk[stratum.failing[k]], draws.total[k], stratum.when[k]
        with np.errstate(all="ignore"):
            chance = f"{num(own)}/{num(everyone)} = {num(own / everyone)}"
        return [num(stratum.sets.times[when], 6), num(stratum.sets.at_risk[when]), chance]

    centred = " Covariates are measured from their means, which changes no chance."
    weighted = " A row with a weight counts that many times." * bool(
        (model.sample.weights != 1).any()
    )
    return [
        "These are the chances, a line an event."
        + centred * bool(model.names)
        + (f" {_TIES[model.ties]}" if model.has_ties else "")
        + weighted,
        working(["time", "at risk", "own risk / total risk"], len(events), row),
        f"Their logs add up to {total}.",
    ]


def _tests(model: Cox) -> list[str]:
    table, robust = model.table, model.study.cluster is not None

    def coefficient(j: int) -> list[str]:
        beta, se, z, ratio = (num(table[c].iloc[j]) for c in ("coef", "se", "z", "hazard_ratio"))
        return [escape(model.names[j]), f"${beta}/{se} = {z}$", f"$e^{{{beta}}} = {ratio}$"]

    formulas = [
        rf"2\,({num(model.log_likelihood, 7)} - ({num(model.null_log_likelihood, 7)}))",
        r"\hat\beta' V^{-1} \hat\beta",
        "U(0)' I(0)^{-1} U(0)",
    ]
    tests = [
        [str(name), f"${formula} = {num(statistic)}$", f"${num(p, 3)}$"]
        for formula, (name, statistic, _, p) in zip(formulas, model.tests.itertuples(), strict=True)
    ]
    return [
        (
            "The variance $V$ is the robust one: the squared dfbeta of each cluster, summed."
            if robust
            else "The variance $V$ is $I^{-1}$ at the top."
        )
        + " The standard errors are the square roots of its diagonal.",
        short_grid(["", r"$z = \hat\beta / \text{se}$", "hazard ratio"], len(table), coefficient),
        f"If every coefficient is 0, each of these is chi-square on {len(table)} df."
        + " Only Wald's allows for the clusters." * robust,
        grid(["test", "statistic", "$p$"], tests),
    ]
