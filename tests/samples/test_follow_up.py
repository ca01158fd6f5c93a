"""From a spreadsheet's columns to a sample."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

import survteach as st
from survteach.samples.design import Design
from survteach.samples.study import read_study

D = pd.DataFrame(
    {
        "start": pd.to_datetime(["2020-01-01", "2020-02-01", "2020-03-01"]),
        "end": pd.to_datetime(["2020-01-15", None, "2020-03-08"]),
        "status": ["dead", "alive", "alive"],
        "time": [2, 5, 1],
    },
    index=list("xyz"),
)


def test_durations_agree_with_the_days_recorded_in_jasa():
    jasa = st.datasets.load("jasa")
    made = st.durations(jasa["accept.dt"], jasa["fu.date"], event=jasa.fustat)
    assert made.time.tolist() == jasa.futime.tolist()
    assert made.event.tolist() == jasa.fustat.tolist()


@pytest.mark.parametrize("closing", ["2020-03-14", date(2020, 3, 14), ["2020-03-14"] * 3])
def test_those_still_running_are_censored_on_the_closing_date(closing):
    made = st.durations(D.start, D.end, closing=closing, unit="weeks")
    assert made.to_dict("index") == {
        "x": {"time": 2, "event": 1},
        "y": {"time": 6, "event": 0},  # 29 days of February and 13 of March
        "z": {"time": 1, "event": 1},
    }


def test_an_end_after_the_closing_date_is_censored_there():
    with pytest.warns(st.SurvivalWarning, match="after the closing date in row z"):
        made = st.durations(D.start, D.end, closing="2020-03-04")
    assert made.loc["z"].tolist() == [3, 0]


def test_an_end_of_unknown_kind_stays_unknown():
    made = st.durations(D.start, D.end, closing="2020-04-01", event=[None, None, 0])
    np.testing.assert_equal(made.event.values, [np.nan, 0, 0])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"closing": None}, "end is missing in row y.*closing="),
        ({"closing": "03/04/2020"}, "2024-12-31"),
        ({"closing": "03-04-2020"}, "2024-12-31"),
        ({"closing": 2020}, "must hold dates"),
        ({"closing": "2020-02-15"}, "after the closing date in row z"),
        ({"start": D.end, "end": D.start}, "start is before end in 2 rows"),
        ({"start": D.time}, "time must hold dates, but has 2"),
        ({"start": "start"}, "must hold dates"),
        ({"start": D.start[::-1]}, "another order"),
        ({"end": D.end[:2]}, "has 2 rows"),
        ({"event": [1, 1, 0]}, "An event has no end in row y"),
        ({"event": D.status}, "st.events"),
        ({"unit": "year"}, "Did you mean 'years'"),
    ],
)
def test_durations_refuse(changes, words):
    with pytest.raises(st.DataError, match=words):
        st.durations(**{"start": D.start, "end": D.end, "closing": "2020-04-01"} | changes)


@pytest.mark.parametrize(
    ("column", "options", "expected"),
    [
        (["yes", "no", None, ""], {"event": "yes"}, [1, 0, np.nan, np.nan]),
        (pd.Categorical(["dead", "alive"]), {"event": "dead"}, [1, 0]),
        (pd.array([2, 1, None], "Int64"), {"event": 2}, [1, 0, np.nan]),
        (["censored", "uncensored"], {"event": "uncensored"}, [0, 1]),
        (["dead", "Dead", "lost"], {"event": ["dead", "Dead"]}, [1, 1, 0]),
        (["alive"], {"event": "dead", "censored": "alive"}, [0]),
    ],
)
def test_events(column, options, expected):
    np.testing.assert_equal(st.events(column, **options).values, expected)


@pytest.mark.parametrize(
    ("column", "options", "words"),
    [
        (["dead", "alive"], {"event": "Dead"}, "never 'Dead'. Did you mean 'dead'"),
        (["dead", "Dead"], {"event": "dead"}, "'Dead' in row 1, which is nearly 'dead'"),
        (["dead", "daed"], {"event": "dead"}, "nearly 'dead'"),
        (["dead", "alive", "lost"], {"event": "dead"}, "'alive', 'lost'.*censored="),
        (["dead", "lost"], {"event": "dead", "censored": "alive"}, "also holds 'lost'"),
        (["dead"], {"event": "dead", "censored": "dead"}, "both"),
        ("status", {"event": "dead"}, "one column"),
    ],
)
def test_events_refuse(column, options, words):
    with pytest.raises(st.DataError, match=words):
        st.events(column, **options)


@pytest.mark.parametrize("test", ['status == "Dead"', '"Dead" == status', 'status != "Alive"'])
def test_a_response_that_misses_by_its_spelling_is_refused(test):
    with pytest.raises(st.DataError, match="would not match"):
        read_study(f"Surv(time, {test}) ~ 1", D)


@pytest.mark.parametrize("test", ['status == "died"', "time == 3", 'status %in% c("a", "b")'])
def test_a_response_that_matches_no_row_is_said(test):
    with pytest.warns(st.SurvivalWarning, match="is never"):
        read_study(f"Surv(time, {test}) ~ 1", D)


@pytest.mark.parametrize(
    "formula",
    ["Surv(start) ~ 1", "Surv(start - start) ~ 1", "Surv(time, start) ~ 1", "Surv(time) ~ start"],
)
@pytest.mark.parametrize("start", [D.start, D.start.dt.tz_localize("UTC")])
def test_dates_in_a_formula_point_to_the_helper(formula, start):
    with pytest.raises(st.DataError, match=r"st\.durations"):
        Design(read_study(formula, D.assign(start=start)), intercept=False)


def test_columns_in_different_orders_are_not_paired():
    dead = D.status == "dead"
    with pytest.raises(st.DataError, match="time and status have different row labels"):
        st.Surv(D.time.sort_values(), dead)
    assert repr(st.Surv(D.time, dead.to_numpy())) == "2 5+ 1+"
    assert repr(st.Surv.parse(["1", "2+", "3"], weights=D.time)) == "1×2 2+×5 3"


@pytest.mark.parametrize("name", ["days alive", "durée", "dure\u0301e", "<b>t</b>", "$t$", "a~(b,"])
def test_any_column_name(name):
    data = pd.DataFrame({name: [1, 2, 3], f"{name} 2": ["<i>", "$x_$", "<i>"]})
    study = read_study(f"Surv(`{name}`) ~ `{name} 2`", data)
    assert repr(study.surv) == "1 2 3"
    assert Design(study, intercept=False).matrix.ravel().tolist() == [1, 0, 1]
