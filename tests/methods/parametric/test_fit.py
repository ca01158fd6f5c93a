"""fit, against closed forms, a likelihood written with scipy.stats, and known parameters."""

import numpy as np
import pytest
from scipy import optimize, stats

import survteach as st

# For each family: scipy's own distribution, and the parameters of a synthetic sample.
LAWS = {
    "exponential": (lambda rate: stats.expon(scale=1 / rate), [0.2]),
    "weibull": (lambda shape, scale: stats.weibull_min(shape, scale=scale), [1.7, 6]),
    "gamma": (lambda shape, rate: stats.gamma(shape, scale=1 / rate), [3, 0.5]),
    "lognormal": (lambda m, s: stats.lognorm(s, scale=np.exp(m)), [1.5, 0.6]),
    "loglogistic": (lambda shape, scale: stats.fisk(shape, scale=scale), [3, 5]),
    "normal": (stats.norm, [12, 2]),
    "truncated-normal": (lambda m, s: stats.truncnorm(-m / s, np.inf, m, s), [4, 3]),
    "logistic": (stats.logistic, [20, 1]),
    "extreme-value": (stats.gumbel_l, [20, 1]),
    "gompertz": (lambda shape, rate: stats.gompertz(rate / shape, scale=1 / shape), [0.3, 0.04]),
    "generalised-gamma": (lambda a, b, k: stats.gengamma(k, a, scale=b), [2, 6, 0.7]),
    "inverse-gaussian": (lambda m, shape: stats.invgauss(m / shape, scale=shape), [5, 12]),
    "pareto": (lambda shape, scale: stats.lomax(shape, scale=scale), [1.2, 4]),
    "exponential-power": (lambda shape, scale: stats.exponpow(shape, scale=scale), [1.4, 8]),
}
BULBS = st.Surv.parse("2 3 5+ 6 9+")  # 3 failures in 25 units of time


def awkward_columns(family, n):
    """A synthetic sample with all four kinds of time, truncation on both sides, and counts."""
    make, truth = LAWS[family]
    law, rng = make(*truth), np.random.default_rng(1)
    low, high = 0.001 + 0.3 * rng.random(n), 1 - 0.2 * rng.random(n)
    entry, cutoff = law.ppf(low), np.where(rng.random(n) < 0.3, law.ppf(high), np.inf)
    time = law.ppf(low + (law.cdf(cutoff) - low) * rng.random(n))
    first, second = law.ppf(np.sort(0.32 + 0.45 * rng.random((2, n)), axis=0))
    exact = rng.random(n) < 0.5
    lower = np.select([exact, time > second, time > first], [time, second, first], np.nan)
    upper = np.select([exact, time <= first, time <= second], [time, first, second], np.inf)
    return {"lower": lower, "upper": upper, "entry": entry, "cutoff": cutoff}


def scipy_log_likelihood(law, lower, upper, entry, cutoff, weights):
    ends = [np.fmax(lower, entry), np.minimum(upper, cutoff), entry, cutoff]
    F = law.cdf(ends)
    return weights @ np.log(np.where(lower == upper, law.pdf(ends[0]), F[1] - F[0]) / (F[3] - F[2]))


@pytest.mark.parametrize("family", LAWS)
def test_agrees_with_an_independent_maximisation(family):
    make, truth = LAWS[family]
    columns = awkward_columns(family, 400) | {"weights": 1 + np.arange(400) % 3}
    fit = st.fit(st.Surv.interval(**columns), family)

    def minus(x):
        with np.errstate(all="ignore"):
            return -scipy_log_likelihood(make(*x), **columns)

    def near_truth(u):  # short first steps keep scipy's plain chances from underflowing
        return truth * np.exp(u / 50)

    start = np.zeros(len(truth))
    theirs = optimize.minimize(lambda u: minus(near_truth(u)), start, jac="3-point", tol=1e-7)
    assert fit.log_likelihood == pytest.approx(-theirs.fun, abs=1e-7)
    np.testing.assert_allclose(fit.params, near_truth(theirs.x), rtol=1e-5)
    moves = np.diag(1e-3 * fit.se)
    x = fit.params.to_numpy()
    bends = [
        [minus(x + a + b) - minus(x + a - b) - minus(x - a + b) + minus(x - a - b) for a in moves]
        for b in moves
    ]
    information = np.array(bends) / 4 / np.outer(np.diag(moves), np.diag(moves))
    np.testing.assert_allclose(np.linalg.inv(fit.covariance), information, rtol=1e-4)
    assert fit.contributions @ columns["weights"] == pytest.approx(-theirs.fun, abs=1e-7)


@pytest.mark.parametrize("family", LAWS)
def test_recovers_known_parameters(family):
    fit = st.fit(st.Surv.interval(**awkward_columns(family, 6000)), family)
    truth = np.array(LAWS[family][1])
    assert (abs(fit.params - truth) < 3.5 * fit.se).all()
    assert (fit.se < 0.25 * truth).all()


@pytest.mark.parametrize("family", LAWS)
def test_unit_order_and_repeats_change_nothing(family):
    columns, counts = awkward_columns(family, 150), 1 + np.arange(150) % 3
    fit = st.fit(st.Surv.interval(**columns, weights=counts), family)
    rows = np.random.default_rng(2).permutation(np.repeat(np.arange(150), counts))
    exact = counts @ (columns["lower"] == columns["upper"])
    for unit in (3.156e9, 1 / 3.156e9):
        other = st.fit(st.Surv.interval(**{k: v[rows] * unit for k, v in columns.items()}), family)
        for ours, theirs in [(fit.quantile(0.6), other.quantile(0.6)), (fit.mean(), other.mean())]:
            np.testing.assert_allclose(theirs.value / unit, ours.value, rtol=1e-6)
            np.testing.assert_allclose(theirs.se / unit, ours.se, rtol=1e-5)
        assert other.log_likelihood + exact * np.log(unit) == pytest.approx(fit.log_likelihood)


def test_exponential_closed_forms():
    fit, z = st.fit(BULBS, "exponential", level=0.9), stats.norm.ppf(0.95)
    rate, se = 3 / 25, np.sqrt(3) / 25
    assert len(fit.steps) == 1  # the start is the answer, which is what makes simulations quick
    assert [fit.params["rate"], fit.se["rate"]] == pytest.approx([rate, se])
    assert fit.aic == pytest.approx(2 - 2 * (3 * np.log(rate) - 3))
    assert fit.interval("rate", "wald").upper == pytest.approx(rate + z * se)
    assert fit.interval("rate").lower == pytest.approx(rate * np.exp(-z / np.sqrt(3)))
    assert [fit.mean().value, fit.mean().se] == pytest.approx([1 / rate, se / rate**2])
    assert fit.delta(lambda rate: rate**2).se == pytest.approx(2 * rate * se)
    assert fit.hazard(7).se == pytest.approx(se)
    S = fit.survival([0, 4, 1e9])
    assert S.se == pytest.approx([0, 4 * np.exp(-4 * rate) * se, 0])
    assert S.lower == pytest.approx([1, np.exp(-4 * rate * np.exp(z / np.sqrt(3))), 0])
    limits = fit.interval("rate", "likelihood-ratio")
    assert limits.lower < rate < limits.upper
    for end in (limits.lower, limits.upper):
        assert 2 * (3 * np.log(rate / end) - 25 * (rate - end)) == pytest.approx(z**2)


def test_normal_profile_interval_has_a_closed_form():
    x = np.array([4.0, 7, 8, 11, 15])
    limits = st.fit(st.Surv(x), "normal").interval("mean", "likelihood-ratio")
    reach = x.std() * np.sqrt(np.expm1(stats.chi2.ppf(0.95, 1) / 5))
    assert [limits.lower, limits.upper] == pytest.approx([9 - reach, 9 + reach])


@pytest.mark.parametrize("family", ["weibull", "gompertz", "extreme-value"])
def test_a_fit_held_at_a_profile_limit_is_on_the_edge_of_rejection(family):
    sample = st.Surv.interval(**awkward_columns(family, 150))
    fit = st.fit(sample, family)
    for row in fit.interval(method="likelihood-ratio").table.itertuples():
        for end in (row.lower, row.upper):
            held = st.fit(sample, family, fixed={row.parameter: end})
            assert 2 * (fit.log_likelihood - held.log_likelihood) == pytest.approx(3.841459)
            assert (held.params[row.parameter], held.se[row.parameter]) == (end, 0)


def test_a_profile_limit_that_is_never_reached_is_nan():
    # The exponential, which a Pareto becomes as its shape goes to infinity, is not rejected.
    limits = st.fit(st.Surv.parse("1 2 5 9 60"), "pareto").interval("shape", "likelihood-ratio")
    assert np.isnan(limits.upper)
    assert 0 < limits.lower < limits.value


def test_fixed_parameters():
    rayleigh = st.fit(BULBS, "weibull", fixed={"shape": 2})
    assert rayleigh.params["scale"] == pytest.approx(np.sqrt((4 + 9 + 25 + 36 + 81) / 3))
    assert rayleigh.aic == pytest.approx(2 - 2 * rayleigh.log_likelihood)
    gamma = st.fit(BULBS, "gamma", fixed={"shape": 1})
    assert [gamma.params["rate"], gamma.se["rate"]] == pytest.approx([0.12, np.sqrt(3) / 25])
    assert st.fit(BULBS, "exponential", fixed={"rate": 1}).log_likelihood == pytest.approx(-25)


def test_log_likelihood_anywhere():
    fit = st.fit(st.Surv.parse("0.5 1 0.75 0.25- 1.25-"), "loglogistic")
    shape, scale = np.meshgrid([1, 2.6, 4], [0.5, 2])
    law = stats.fisk(shape, scale=scale)
    theirs = sum(map(law.logpdf, [0.5, 1, 0.75])) + law.logcdf(0.25) + law.logcdf(1.25)
    np.testing.assert_allclose(fit.log_likelihood_at(shape=shape, scale=scale), theirs)
    assert fit.log_likelihood_at() == pytest.approx(fit.log_likelihood)


def test_groups():
    fits = st.fit("Surv(time, status) ~ x", st.datasets.load("aml"), "exponential")
    assert [fit.params["rate"] for fit in fits.values()] == pytest.approx([7 / 423, 11 / 255])
    assert list(fits.table.columns[:3]) == ["x", "parameter", "estimate"]


def test_times_at_zero():
    sample = st.Surv.parse("0 0+ 2 3 5+")
    assert st.fit(sample, "exponential").log_likelihood == pytest.approx(3 * np.log(0.3) - 3)
    with pytest.raises(st.DataError, match="time 0 in row 0"):
        st.fit(sample, "weibull")
    with_zero, without = st.fit(sample[1:], "lognormal"), st.fit(sample[2:], "lognormal")
    np.testing.assert_allclose(with_zero.params, without.params)


@pytest.mark.parametrize("family", ["weibull", "lognormal", "truncated-normal", "gompertz"])
def test_four_failures_among_a_hundred_thousand(family):
    sample = st.Surv([120, 340, 400, 610, 700], [1, 1, 1, 1, 0], weights=[1, 1, 1, 1, 1e5])
    assert st.fit(sample, family).cumulative_hazard(700).value == pytest.approx(4e-5, rel=1e-3)


@pytest.mark.parametrize("family", ["weibull", "gamma", "lognormal", "truncated-normal"])
def test_times_that_barely_differ(family):
    time = 1000 + stats.norm.ppf(np.arange(0.5, 40) / 40) * 2
    fit = st.fit(st.Surv(time), family)
    assert fit.mean().value == pytest.approx(1000, abs=0.2)
    assert fit.mean().se == pytest.approx(2 / np.sqrt(40), rel=0.25)


@pytest.mark.parametrize(
    ("times", "family", "named"),
    [
        ("3+ 7+ 4+ 5+ 15", "weibull", "shape"),
        ("4", "lognormal", "sdlog"),
        ("4 4 4", "normal", "sd"),
        ("4 4 4", "gamma", "shape"),
        ("2- 3- 5-", "exponential", "rate"),
        ("2+ 3+ 5- 6-", "loglogistic", "shape"),
        ("3- 3- 3+", "weibull", "shape"),
        ("4 5 6 7", "pareto", "scale"),
        ("4 4 4", "gompertz", "shape"),
        ("0.1 0.2 1 9 80", "truncated-normal", "mean"),
        ("1+ 2+", "exponential", "no events.*rate"),
    ],
)
def test_no_maximum(times, family, named):
    with pytest.raises(st.FitError, match=rf"^[^:]*{named}"):
        st.fit(st.Surv.parse(times), family)


@pytest.mark.parametrize("times", ["2", "4 4", "5 5 5", "10 10 10", "12 12", "9 9 9 9 9"])
def test_rounding_does_not_pass_for_a_maximum_of_the_gamma(times):
    with pytest.raises(st.FitError, match="no estimate of shape"):
        st.fit(st.Surv.parse(times), "gamma")


@pytest.mark.parametrize("gap", [0.01, 0.001])
def test_a_narrow_gamma_is_nearly_a_normal_law(gap):
    """Then the shape is mean² / variance, and a variance has a relative error of √(2 / n)."""
    fit = st.fit(st.Surv([1 - gap, 1, 1 + gap]), "gamma")
    assert fit.params["shape"] == pytest.approx(1.5 / gap**2, rel=1e-4)
    assert fit.se["shape"] / fit.params["shape"] == pytest.approx(np.sqrt(2 / 3), rel=1e-3)


@pytest.mark.parametrize("family", LAWS)
@pytest.mark.parametrize("times", ["5", "5 5 5", "0 0", "0+ 0+ 1", "1+ 2+", "1- 2-", "1e-9 1 1e9"])
def test_awkward_samples_give_a_finite_result_or_a_reason(family, times):
    try:
        fit = st.fit(st.Surv.parse(times), family)
    except (st.DataError, st.FitError):
        return
    assert np.isfinite([*fit.params, *fit.se, fit.log_likelihood]).all()
    for name, value in fit.params.items():
        nearby = fit.log_likelihood_at(**{name: value * np.array([0.99, 1.01])})
        assert (nearby <= fit.log_likelihood + 1e-9).all()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: st.fit(BULBS), "Name a family"),
        (lambda: st.fit(BULBS, "weibul"), "Did you mean 'weibull'"),
        (lambda: st.fit(BULBS, "weibull", fixed={"rate": 1}), "no weibull parameter 'rate'"),
        (lambda: st.fit(BULBS, "weibull", fixed={"shape": 0}), "above 0"),
        (lambda: st.fit(BULBS, "weibull", fixed=2), "fixed must"),
        (lambda: st.fit(BULBS, "weibull").log_likelihood_at(shape=-1), "above 0"),
        (lambda: st.fit(BULBS, "weibull").log_likelihood_at(shape=[1, 2], scale=[1] * 3), "grid"),
        (lambda: st.fit(BULBS, "weibull").interval("shape", "exact"), "no method"),
        (lambda: st.fit(BULBS, "weibull").delta(lambda rate: rate), "shape, scale"),
        (lambda: st.fit(st.Surv.parse("0- 2 3"), "weibull"), "tobit"),
        (lambda: st.fit(st.Surv.interval([1, 4], [1, None], cutoff=4), "weibull"), "cutoff"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(st.DataError, match=words):
        call()
