"""The design matrix: a formula's terms as columns of numbers, named and ordered as in R."""

import re
from collections import Counter
from typing import Any

import formulaic
import numpy as np
import pandas as pd

from survteach.samples.columns import Array
from survteach.samples.errors import DataError, FitError, few
from survteach.samples.study import Study, as_frame, evaluate

INTERCEPT = "(Intercept)"


class Design:
    """The covariates of a study. Text and factors become 0/1 columns, as do true/false values.

    `matrix` has a column for each of `names`; `terms` gives each term's positions among them.

    >>> from survteach.samples.study import read_study
    >>> study = read_study("Surv(time, status) ~ age * celltype", st.datasets.load("veteran"))
    >>> design = Design(study, intercept=False)
    >>> design.names[:2], design.terms["age:celltype"]
    (['age', 'celltypesmallcell'], [4, 5, 6])
    """

    def __init__(self, study: Study, *, intercept: bool) -> None:
        formula = study.formula
        self._expressions = formula.variables if formula else {}
        self._levels = {
            name: pd.Categorical(values).remove_unused_categories().categories
            for name, values in study.variables.items()
            if not pd.api.types.is_numeric_dtype(values)
        }
        for name, levels in self._levels.items():
            if levels.dtype.kind in "mM":
                raise DataError(f"{name} holds dates or durations. Make a number: st.durations.")
            if len(levels) < 2:
                raise FitError(f"{name} is {levels[0]!r} in every row. Take it out of the model.")

        # A model with no intercept of its own, Cox's, still leaves out each reference level.
        has_ones = not (intercept and formula and not formula.intercept)
        variables = list(self._expressions)
        terms = formula.terms if formula else []
        algebra = [":".join(f"v{variables.index(name)}" for name in term) for term in terms]
        coded = formulaic.Formula(" + ".join([str(int(has_ones)), *algebra])).get_model_matrix(
            self._stand_ins(study.variables, len(study.surv)), output="numpy", na_action="ignore"
        )
        self._spec, self._first = coded.model_spec, 0 if intercept else 1
        self.matrix: Array = np.asarray(coded, dtype=float)[:, self._first :]
        self.names = [self._name(column) for column in self._spec.column_names[self._first :]]
        if twice := [name for name, times in Counter(self.names).items() if times > 1]:
            raise DataError(f"Two coefficients would both be called {twice[0]}. Rename a column.")
        self.terms: dict[str, list[int]] = {
            self._name(str(term)): [place - self._first for place in places]
            for term, places in self._spec.term_indices.items()
            if str(term) != "1"
        }

    def _stand_ins(self, variables: dict[str, pd.Series], n: int) -> pd.DataFrame:
        """The variables under the names v0, v1, ..., so that formulaic sees no user's text."""
        columns = {}
        for place, (name, values) in enumerate(variables.items()):
            if name in self._levels:
                codes = self._levels[name].get_indexer(values)
                if (codes < 0).any():
                    new = few(map(repr, values[codes < 0].drop_duplicates()))
                    known = few(map(repr, self._levels[name]))
                    raise DataError(f"{name} has the value {new}; the model knows only {known}.")
                columns[f"v{place}"] = pd.Categorical.from_codes(
                    codes, range(len(self._levels[name]))
                )
            elif pd.api.types.is_numeric_dtype(values):
                columns[f"v{place}"] = values.to_numpy(dtype=float)
            else:
                raise DataError(f"{name} must hold numbers, as it did when the model was fitted.")
        return pd.DataFrame(columns, index=range(n))

    def _name(self, column: str) -> str:
        def restore(stand_in: re.Match[str]) -> str:
            name = list(self._expressions)[int(stand_in[1])]
            level = self._levels[name][int(stand_in[2])] if stand_in[2] else ""
            return f"{name}{level:g}" if isinstance(level, float) else f"{name}{level}"

        if column == "Intercept":
            return INTERCEPT
        return re.sub(r"v(\d+)(?:\[(?:T\.)?(\d+)\])?", restore, column)

    def require_independent(self, spread: Array) -> None:
        """Refuse a column that adds nothing to those before it.

        `spread` is the columns' matrix of cross products, or a model's information matrix.
        """
        left = np.array(spread, dtype=float)
        for j, name in enumerate(self.names):
            if not left[j, j] > 1e-11 * spread[j, j]:
                raise FitError(
                    f"{name} is redundant: it does not vary, or it is a combination of the "
                    "columns before it, so its effect cannot be told apart. Take it out."
                )
            left -= np.outer(left[:, j], left[j]) / left[j, j]  # what column j leaves unexplained

    def rows_for(self, newdata: Any) -> Array:
        """The same columns for new subjects, from a DataFrame or a dictionary."""
        newdata = as_frame(newdata, "newdata")
        stand_ins = self._stand_ins(evaluate(self._expressions, newdata), len(newdata))
        return np.asarray(self._spec.get_model_matrix(stand_ins), dtype=float)[:, self._first :]
