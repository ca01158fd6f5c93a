"""The functions that a formula may call, under R's names. It can call nothing else."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from survteach.samples.columns import Array
from survteach.samples.errors import DataError, count
from survteach.samples.language import bases, factors
from survteach.samples.language.operators import is_text, logical, numbers, sequence, single


def ifelse(test: pd.Series, yes: pd.Series, no: pd.Series) -> Any:
    """`yes` where the test holds and `no` where it fails. The other one may be missing there.

    >>> ifelse(pd.Series([1, 0, np.nan]), pd.Series([5, np.nan, 7]), pd.Series([0]))
    array([ 5.,  0., nan])
    """
    holds, unknown = numbers(test) != 0, test.isna().to_numpy()
    if is_text(yes) or is_text(no):
        return np.where(unknown, np.array(None), np.where(holds, _words(yes), _words(no)))
    chosen = np.where(unknown, np.nan, np.where(holds, numbers(yes), numbers(no)))
    if all(pd.api.types.infer_dtype(x) == "boolean" for x in (yes, no)):
        return logical(chosen == 1, np.isnan(chosen))
    if yes.dtype.kind == no.dtype.kind == "i" and not np.isnan(chosen).any():
        return chosen.astype(np.int64)
    return chosen


def _words(x: pd.Series) -> Array:
    return x.astype(object).map(factors.level_name, "ignore").to_numpy(object, na_value=None)


def _combine(*values: pd.Series) -> Any:
    if any(map(is_text, values)):
        return np.concatenate([_words(x) for x in values])
    if all(x.dtype == bool for x in values):
        return np.concatenate(values)
    return np.concatenate([numbers(x) for x in values])


def _round(x: pd.Series, digits: Any = 0) -> Array:
    """To the nearer of the two neighbours, and to the even one if they are equally near."""
    values, unit = numbers(x), np.power(10.0, count(single(digits), "digits", least=-15))
    steps = np.floor(values * unit)
    down, up = steps / unit, np.ceil(values * unit) / unit
    lean = (up - values) - (values - down)
    return np.where((lean > 0) | ((lean == 0) & (steps % 2 == 0)), down, up)


def _by_row(function: Callable[..., Array]) -> Callable[..., Array]:
    return lambda x: function(numbers(x))


def _extreme(keeping: np.ufunc, skipping: np.ufunc) -> Callable[..., Array]:
    def extreme(x: pd.Series, y: pd.Series, *more: pd.Series, na_rm: Any = False) -> Array:
        return reduce(skipping if single(na_rm) else keeping, map(numbers, (x, y, *more)))

    return extreme


def _observed(x: pd.Series, na_rm: Any) -> Array:
    if x.isna().all() or (x.hasnans and not single(na_rm)):
        raise DataError(
            f"{x.name} has missing values, so it has no mean, median or other summary. "
            "To use the values that it has, add na.rm = TRUE inside the brackets."
        )
    return numbers(x.dropna())


def _summary(function: Callable[[Array], Any]) -> Callable[..., Any]:
    def summary(memory: dict[str, Any], x: pd.Series, *, na_rm: Any = False) -> Any:
        if not memory:
            memory["value"] = function(_observed(x, na_rm))
        return memory["value"]

    return summary


def _sd(values: Array) -> float:
    return pd.Series(values).std()


def _quantile(memory: dict[str, Any], x: pd.Series, probs: Any = None, na_rm: Any = False) -> Any:
    if not memory:
        shares = np.linspace(0, 1, 5) if probs is None else numbers(probs)
        memory["value"] = np.quantile(_observed(x, na_rm), shares)
    return memory["value"]


def _scale(memory: dict[str, Any], x: pd.Series, center: Any = True, scale: Any = True) -> Array:
    """(x − center) / scale. TRUE asks for the mean, and for the root mean square about it."""
    if not memory:
        values, centre, unit = _observed(x, True), single(center), single(scale)
        centre = values.mean() if centre is True else float(centre)
        if isinstance(unit, bool):
            unit = np.sqrt(((values - centre) ** 2).sum() / max(len(values) - 1, 1)) if unit else 1
        memory.update(centre=centre, unit=unit)
    return (numbers(x) - memory["centre"]) / memory["unit"]


# In these, each row's result depends on that row alone.
FUNCTIONS: dict[str, Callable[..., Any]] = {
    "I": lambda x: x,
    "log": lambda x, base=None: np.log(numbers(x)) / (1 if base is None else np.log(numbers(base))),
    **{name: _by_row(getattr(np, name)) for name in ["log2", "log10", "log1p", "exp", "sqrt"]},
    **{name: _by_row(getattr(np, name)) for name in ["abs", "sign", "sin", "cos", "floor"]},
    "ceiling": _by_row(np.ceil),
    "round": _round,
    "pmin": _extreme(np.minimum, np.fmin),
    "pmax": _extreme(np.maximum, np.fmax),
    "ifelse": ifelse,
    "is.na": lambda x: x.isna(),
    "c": _combine,
    "seq": sequence,
}

# These learn from the whole column. Their first argument keeps what they learnt, for new data.
LEARNING: dict[str, Callable[..., Any]] = {
    "factor": factors.labelled,
    "as.factor": factors.labelled,
    "relevel": factors.relevel,
    "cut": factors.cut,
    "strata": factors.strata,
    "interaction": factors.interaction,
    "as.numeric": factors.as_numeric,
    "as.integer": lambda memory, x: np.trunc(factors.as_numeric(memory, x)),
    **{name: _summary(getattr(np, name)) for name in ["mean", "median", "min", "max"]},
    "sd": _summary(_sd),
    "quantile": _quantile,
    "scale": _scale,
    "poly": bases.poly,
    "bs": bases.bs,
    "ns": bases.ns,
}
