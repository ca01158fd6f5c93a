"""Each piece of work by each Python peer, at its quickest public call.

Columns are made into arrays before the clock starts, and the peers' search for near ties is off.
"""

import numpy as np
from worker import PIPES

COVARIATES = ["x1", "x2", "x3", "x4", "x5", "x6"]


def arrays(d, *names):
    return [d[name].to_numpy() for name in names]


def steps(times, *curves):
    j = np.searchsorted(times, [100, 1000, 2000], "right") - 1
    return [np.asarray(curve)[j] for curve in curves]


def km_survival(d):
    from survival.surv_analysis import survfitkm

    time, event = arrays(d, "time", "event")
    event = event.astype("int32")
    return (
        lambda: survfitkm(time, event, conf_type="log-log", timefix=False),
        lambda f: steps(f.time, f.surv, f.lower, f.upper),
    )


def km_lifelines(d):
    from lifelines import KaplanMeierFitter

    time, event = arrays(d, "time", "event")
    return (
        lambda: KaplanMeierFitter().fit(time, event),
        lambda f: steps(
            f.timeline, f.survival_function_.iloc[:, 0], *f.confidence_interval_.T.values
        ),
    )


def km_statsmodels(d):
    """It gives errors but no pointwise limits, so those are made here."""
    from statsmodels.duration.survfunc import SurvfuncRight

    time, event = arrays(d, "time", "event")

    def call():
        f = SurvfuncRight(time, event)
        power = np.exp(1.959963984540054 * f.surv_prob_se / (f.surv_prob * np.log(f.surv_prob)))
        return f.surv_times, f.surv_prob, f.surv_prob ** (1 / power), f.surv_prob**power

    return call, lambda result: steps(*result)


def km_scipy(d):
    from scipy import stats

    time, event = arrays(d, "time", "event")
    sample = stats.CensoredData.right_censored(time, event == 0)

    def call():
        curve = stats.ecdf(sample).sf
        limits = curve.confidence_interval(method="log-log")
        return curve, limits.low, limits.high

    return call, lambda curves: [curve.evaluate([100, 1000, 2000]) for curve in curves]


def log_rank_survival(d):
    from survival.surv_analysis import survdiff

    time, event, arm = arrays(d, "time", "event", "arm")
    event, arm = event.astype("int32"), arm.astype("int32")
    return lambda: survdiff(time, event, arm, timefix=False), lambda test: [test.chisq]


def log_rank_lifelines(d):
    from lifelines.statistics import multivariate_logrank_test

    columns = arrays(d, "time", "arm", "event")
    return lambda: multivariate_logrank_test(*columns), lambda test: [test.test_statistic]


def log_rank_statsmodels(d):
    from statsmodels.duration.survfunc import survdiff

    columns = arrays(d, "time", "event", "arm")
    return lambda: survdiff(*columns), lambda test: [test[0]]


def log_rank_scipy(d):
    from scipy import stats

    arms = [stats.CensoredData.right_censored(a.time, a.event == 0) for _, a in d.groupby("arm")]
    return lambda: stats.logrank(*arms), lambda test: [test.statistic**2]


def weibull_survival(d):
    from survival import regression

    time, event = arrays(d, "time", "event")
    event, ones = event.astype("int32"), np.ones((len(d), 1))
    family = regression.SurvregDistribution("weibull")

    def read(f):
        mu, log_sigma = f.coefficients
        estimates = np.exp([-log_sigma, mu])
        return estimates, estimates * np.sqrt(np.diag(f.variance_matrix))[::-1]

    return lambda: regression.survreg_fit(regression.SurvregData(time, event, ones), family), read


def weibull_lifelines(d):
    from lifelines import WeibullFitter

    time, event = arrays(d, "time", "event")
    return (
        lambda: WeibullFitter().fit(time, event, timeline=[1000]),
        lambda f: f.summary.loc[["rho_", "lambda_"], ["coef", "se(coef)"]].T.values,
    )


def cox_survival(d):
    from survival.regression import coxph_fit_raw

    entry, time, event, traffic = arrays(d, "entry", "exit", "failed", "traffic")
    event, traffic = event.astype("int32"), traffic.astype("int32")
    X = np.ascontiguousarray(d[COVARIATES])
    return (
        lambda: coxph_fit_raw(time, event, X, entry=entry, strata=traffic, resid=False),
        lambda f: (f.coefficients, np.sqrt(np.diag(f.var))),
    )


def cox_lifelines(d):
    from lifelines import CoxPHFitter

    return (
        lambda: CoxPHFitter().fit(d, "exit", "failed", entry_col="entry", strata="traffic"),
        lambda f: (f.params_, f.standard_errors_),
    )


def cox_statsmodels(d):
    from statsmodels.duration.hazard_regression import PHReg

    entry, time, event, traffic, X = arrays(d, "entry", "exit", "failed", "traffic", COVARIATES)
    return (
        lambda: PHReg(time, X, event, entry=entry, strata=traffic, ties="efron").fit(),
        lambda f: (f.params, f.bse),
    )


def residuals_survival(d):
    from survival import r_api as r

    model = r.coxph(PIPES, data=d, x=True, timefix=False)
    kinds = ["deviance", "dfbeta", "dfbetas", "martingale", "partial", "scaledsch", "schoenfeld"]

    def call():
        each = [r.residuals(model, type=kind) for kind in [*kinds, "score"]]
        return [d.failed.to_numpy() - each[3], *each], r.cox_zph(model)

    def read(result):
        squares = [np.sum(np.square(getattr(x, "values", x))) for x in result[0]]
        return squares, [row["chisq"] for row in result[1].table]

    return call, read
