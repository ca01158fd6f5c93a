"""A sample together with what a formula says about each subject."""

import inspect
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from survteach.samples.columns import Array
from survteach.samples.errors import DataError, name_rows, warn
from survteach.samples.expressions import Expression, column
from survteach.samples.formulas import Formula, parse
from survteach.samples.surv import Surv


@dataclass(frozen=True)
class Study:
    """What every method starts from. All its parts have the same rows: those that can be used.

    >>> aml = read_study("Surv(time, status) ~ x", st.datasets.load("aml"))
    >>> {arm: len(rows) for arm, rows in split(aml.variables, len(aml.surv)).items()}
    {'Maintained': 11, 'Nonmaintained': 12}
    """

    surv: Surv
    formula: Formula | None = None
    variables: dict[str, pd.Series] = field(default_factory=dict)
    strata: dict[str, pd.Series] = field(default_factory=dict)
    cluster: pd.Series | None = None


def split(columns: Mapping[str, pd.Series], n: int) -> dict[Hashable, Array]:
    """The positions of the rows that share each value, or each tuple of values, in level order.

    With no columns, all `n` rows are one group, under the key None.
    """
    if not columns:
        return {None: np.arange(n)}
    frame = pd.DataFrame({name: values.array for name, values in columns.items()})
    groups = frame.groupby(list(frame), observed=True)
    keys = groups.size().index.tolist()
    codes = groups.ngroup().to_numpy().astype(np.min_scalar_type(len(keys)))
    order = np.argsort(codes, kind="stable")
    return dict(zip(keys, np.split(order, np.cumsum(np.bincount(codes))[:-1]), strict=True))


def evaluate(expressions: Mapping[str, Expression], data: pd.DataFrame) -> dict[str, pd.Series]:
    """The value of each expression in each row; none may be missing or infinite."""
    values = {name: expression.evaluate(data) for name, expression in expressions.items()}
    for name, series in values.items():
        broken = ~np.isfinite(series) if series.dtype == float else series.isna()
        if broken.any():
            raise DataError(
                f"{name} is infinite or undefined in {name_rows(data.index[broken])}. "
                "Look for a missing value, a division by zero or the log of zero."
            )
    return values


def as_frame(data: Any, name: str = "data") -> pd.DataFrame:
    """A DataFrame, or a dictionary of columns made into one."""
    if isinstance(data, pd.DataFrame):
        return data
    if not isinstance(data, Mapping):
        raise DataError(f"{name} must be a DataFrame that holds the columns of the formula.")
    try:
        return pd.DataFrame([data] if all(map(np.isscalar, data.values())) else data)
    except ValueError:
        raise DataError(f"The columns of {name} must have the same length.") from None


def _complete_rows(formula: Formula, data: pd.DataFrame) -> pd.DataFrame:
    """Drop incomplete rows first: to `status == 2`, a missing status would look censored."""
    response = [*formula.arguments, *formula.keywords.values()]
    if formula.response == "Surv.interval":  # there a missing bound has a meaning
        response = [e for key, e in formula.keywords.items() if key not in ("lower", "upper")]
    used = [*response, *formula.variables.values(), *formula.strata.values(), formula.cluster]
    for name in dict.fromkeys(name for e in used if e for name in e.columns):
        missing = column(data, name).isna().to_numpy()
        if missing.any():
            warn(f"Dropped {name_rows(data.index[missing])}: {name} is missing. The rest are used.")
            data = data[~missing]
    if len(data) == 0:
        raise DataError("There are no rows to use. A sample needs at least one complete row.")
    return data


def _response(formula: Formula, data: pd.DataFrame) -> Surv:
    make: Any = getattr(Surv, formula.response.removeprefix("Surv."), Surv)
    arguments = [expression.evaluate(data) for expression in formula.arguments]
    keywords = {key: expression.evaluate(data) for key, expression in formula.keywords.items()}
    for expression in [*formula.arguments, *formula.keywords.values()]:
        expression.check_matches(data)
    if "type" in keywords:
        keywords["type"] = keywords["type"].iloc[0]
    try:
        inspect.signature(make).bind(*arguments, **keywords)
    except TypeError as fault:
        raise DataError(f"The arguments of {formula.response} do not fit: {fault}.") from None
    return make(*arguments, **keywords)


def read_study(sample: Surv | str, data: Any = None) -> Study:
    """Read a method's first two arguments: a `Surv`, or a formula and a DataFrame."""
    if isinstance(sample, Surv):
        if data is not None:
            raise DataError("A Surv needs no data beside it. Give any option by its name.")
        if len(sample) == 0:
            raise DataError("There are no rows to use. A sample needs at least one time.")
        return Study(sample)
    if not isinstance(sample, str):
        raise DataError(
            "The first argument must be a sample, st.Surv(time, event), or a formula, "
            f'"Surv(time, event) ~ 1", followed by the data. It is a {type(sample).__name__}.'
        )
    formula = parse(sample)
    data = _complete_rows(formula, as_frame(data))
    surv = _response(formula, data)
    if len(surv) < len(data):
        data = data.iloc[surv.rows]
    cluster = formula.cluster.evaluate(data) if formula.cluster else None
    variables, strata = evaluate(formula.variables, data), evaluate(formula.strata, data)
    return Study(surv, formula, variables, strata, cluster)
