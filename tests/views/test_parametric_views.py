"""What the plots and worked steps of fit, aft and likelihood_ratio show."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import survteach as st

AML = st.datasets.load("aml")
ARMS = "Surv(time, status) ~ x"
BULBS = st.Surv.parse("2 3 5+ 6 9+")


@pytest.fixture
def ax():
    return Figure().subplots()


def test_the_fit_is_drawn_over_kaplan_meier(ax):
    fitted, steps = st.fit(BULBS, "exponential").plot(ax).lines
    np.testing.assert_allclose(fitted.get_ydata(), np.exp(-0.12 * fitted.get_xdata()))
    np.testing.assert_allclose(steps.get_ydata(), [1, 0.8, 0.6, 0.3, 0.3])


def test_with_late_entry_kaplan_meier_starts_on_the_fitted_curve(ax):
    steps = st.fit(st.Surv([2, 3], [5, 4], [1, 1]), "exponential").plot(ax).lines[1]
    np.testing.assert_allclose(steps.get_xydata()[0], [2, np.exp(-0.5 * 2)])


def test_vague_times_get_bounds_and_right_truncation_only_the_fit(ax):
    _, least, most = st.fit(st.Surv.parse("1 2- 3 4+"), "exponential").plot(ax).lines
    np.testing.assert_allclose(least.get_ydata(), [0.75, 0.5, 0.5, 0.25, 0])
    np.testing.assert_allclose(most.get_ydata(), [1, 0.75, 0.5, 0.25, 0.25])
    ax.clear()
    assert (
        len(st.fit(st.Surv.interval([1, 2], [1, 2], cutoff=9), "exponential").plot(ax).lines) == 1
    )


def test_the_likelihood_curve_and_surface(ax):
    rate, height = st.fit(BULBS, "exponential").plot(ax, kind="likelihood").lines[0].get_data()
    np.testing.assert_allclose(height, 3 * np.log(rate) - 25 * rate)
    ax.clear()
    fit = st.fit(BULBS, "weibull")
    shape, scale = fit.plot(ax, kind="likelihood").collections[-1].get_paths()[0].vertices.T
    drop = fit.log_likelihood - fit.log_likelihood_at(shape=shape, scale=scale)
    np.testing.assert_allclose(2 * drop, stats.chi2.ppf(0.95, 2), rtol=0.03)


def test_groups_share_one_legend(ax):
    for result in (st.fit(ARMS, AML, "weibull"), st.likelihood_ratio(ARMS, AML, "weibull")):
        ax.clear()
        labels = result.plot(ax).get_legend_handles_labels()[1]
        assert labels[:2] == ["Maintained", "Nonmaintained"]


def test_regression_plots(ax):
    model = st.aft(ARMS, AML, "exponential")
    assert model.plot(ax).lines[-1].get_xdata() == pytest.approx(np.log(255 / 11 * 7 / 423))
    ax.clear()
    t, S = model.plot(ax, newdata={"x": "Maintained"}).lines[0].get_data()
    np.testing.assert_allclose(S, np.exp(-7 / 423 * t))
    ax.clear()
    assert model.plot(ax, kind="cox-snell").lines[0].get_ydata()[1] == pytest.approx(1 / 23)
    ax.clear()
    assert len(st.aft("Surv(time, status) ~ strata(x)", AML).plot(ax).lines) == 2


def test_every_kind_of_factor_is_written_out():
    sample = st.Surv.interval([4, None, 2, 7, 5], [4, 3, 5, None, 5], entry=[0, 0, 0, 0, 1])
    text = st.fit(sample, "weibull").explain()
    for factor in ["f(4)", "1 - S(3)", "S(2) - S(5)", "S(7)", r"\dfrac{f(5)}{S(1)}"]:
        assert f"${factor}$" in text
    assert r"\ell = -25$" in st.fit(BULBS, "exponential", fixed={"rate": 1}).explain()


def test_a_group_name_stays_text():
    d = AML.assign(x=AML.x.map({"Maintained": "<b>$a", "Nonmaintained": "<i>$b"}))
    for result in (st.aft(ARMS, d), st.likelihood_ratio(ARMS, d, "weibull")):
        for page in (result.explain(), result._repr_html_()):
            assert "<i>" not in page
            assert "&lt;i&gt;" in page
