import numpy as np
import pytest
from pytest import approx

import survteach as st
from survteach.course.published.example import Mismatch
from survteach.methods.simulation import study as module

LIFE, LOSS = (st.distribution("exponential", rate=rate) for rate in (0.4, 0.1))
P = [0.25, 0.5, 0.75, 0.95]


def parts(estimate, row=...):
    return [
        np.asarray(x)[row] for x in (estimate.value, estimate.se, estimate.lower, estimate.upper)
    ]


@pytest.mark.parametrize("n", [15, 300])
def test_each_repeat_is_what_the_one_sample_methods_give(n):
    study, rng = st.simulation_study(LIFE, LOSS, n, 120, seed=5), np.random.default_rng(5)
    samples = [st.simulate(LIFE, n, LOSS, rng) for _ in range(120)]
    for row, sample in list(enumerate(samples))[::4]:
        for method, x in {"dropped": sample.time[sample.event], "as failures": sample.time}.items():
            mean, se, *_ = parts(study.mean[f"censored {method}"], row)
            assert (mean, se) == approx((x.mean(), x.std(ddof=1) / np.sqrt(len(x))))
            assert study.quantile[f"censored {method}"].value[row] == approx(np.quantile(x, P))
        km, fit = st.kaplan_meier(sample), st.fit(sample, "exponential")
        for ours, theirs in [
            (study.mean["Kaplan–Meier"], km.restricted_mean()),
            (study.quantile["Kaplan–Meier"], km.quantile(P)),
            (study.mean["maximum likelihood"], fit.mean()),
            (study.quantile["maximum likelihood"], fit.quantile(P)),
        ]:
            np.testing.assert_allclose(parts(ours, row), parts(theirs), rtol=1e-6)


def test_the_naive_bias_is_the_one_derived_by_hand():
    # An observed time is exponential with rate 0.5, so the naive mean has mean 2 and variance 4/n.
    row = st.simulation_study(LIFE, LOSS, 300, 2000, seed=1, p=[]).table.loc["censored as failures"]
    assert abs(row.bias + 0.5) < 3 * row.bias_mc
    assert row.bias_mc == approx(np.sqrt(4 / 300 / 2000), rel=0.05)
    assert abs(row.rmse - np.sqrt(0.25 + 4 / 300)) < 3 * row.rmse_mc


def test_the_statistical_check_accepts_muros_design_and_rejects_a_rate_of_0_3():
    muro = st.published("muro-4.2")

    def check(rate):
        study = st.simulation_study(st.distribution("exponential", rate=rate), LOSS, 300, seed=1)
        return muro.check("mean, censored as failures", study.mean["censored as failures"].value)

    assert repr(check(0.4)).startswith("✓ This number in Muro Guerrero (2019) is consistent")
    with pytest.raises(Mismatch, match="outside the central 99%"):
        check(0.3)


def test_samples_with_no_event_are_counted_and_not_averaged():
    study = st.simulation_study(LIFE, lambda T, u: 0.5, n=2, repeats=400, seed=1)
    assert study.table.no_estimate["maximum likelihood"] == np.sum(study.events == 0) > 0
    assert np.isfinite(study.table.bias).all()
    assert "no_estimate" in repr(study) and "rmse" in study.explain() and study.plot().has_data()


def test_only_a_long_run_shows_a_progress_bar(capsys, monkeypatch):
    st.simulation_study(LIFE, LOSS, 10, 10)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(module, "_LONG_RUN", 100)
    st.simulation_study(LIFE, LOSS, 10, 10)
    assert "10/10" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: st.simulation_study(0.4, LOSS, 10), "lifetime must be"),
        (lambda: st.simulation_study(LIFE, 0.1, 10), "censoring must be"),
        (lambda: st.simulation_study(LIFE, lambda T, u: -T, 10), "not negative"),
        (lambda: st.simulation_study(LIFE, LOSS, 1), "n must be"),
        (lambda: st.simulation_study(LIFE, LOSS, 5, 5).performance(0.1), "has the quantiles"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(st.DataError, match=words):
        call()


def test_a_study_needs_no_thread(monkeypatch):
    """Python in a browser cannot start one, and tqdm would warn of that."""

    def refuse(thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr("threading.Thread.start", refuse)
    monkeypatch.setattr("tqdm.tqdm.monitor", None)
    life = st.distribution("exponential", rate=1)
    assert len(st.simulation_study(life, life, n=5, repeats=3, seed=1).events) == 3
