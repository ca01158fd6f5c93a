"""A lifetime distribution with known parameters, and the functions that describe it."""

from typing import Any

import numpy as np
import pandas as pd
import scipy

from survteach.methods.estimate import asked_probabilities, asked_times
from survteach.methods.families import FAMILIES
from survteach.samples.errors import DataError, choose, number
from survteach.samples.shown import Shown


def distribution(family: str, **params: float) -> "Distribution":
    """A lifetime distribution, with R's names for its parameters.

    >>> round(st.distribution("weibull", shape=2, scale=5).survival(5), 4)
    0.3679
    """
    return Distribution(family, **params)


def _plain(values: Any) -> Any:
    """A float in answer to one question, an array in answer to several."""
    return values if np.ndim(values) else float(values)


class Distribution(Shown):
    """One member of a family. Each function takes a time or a list of times.

    >>> bulb = st.distribution("exponential", rate=0.5)
    >>> bulb.hazard([1, 9]), bulb.cumulative_hazard(3), bulb.mean()
    (array([0.5, 0.5]), 1.5, 2.0)
    """

    def __init__(self, family: str, **params: float) -> None:
        self.family = choose(family, FAMILIES, "family")
        definition = FAMILIES[family]
        for name in params:
            choose(name, definition.parameters, f"{family} parameter")
        if len(params) < len(definition.parameters):
            raise DataError(f"The {family} family needs {' and '.join(definition.parameters)}.")
        self.params = {
            name: number(params[name], name, above=-np.inf if name in definition.unbounded else 0)
            for name in definition.parameters
        }
        self._law = getattr(scipy.stats, definition.law)
        self._arguments = definition.arguments(**self.params)

    def _scipy(self, function: str, x: Any) -> Any:
        with np.errstate(all="ignore"):
            return getattr(self._law, function)(x, **self._arguments)

    def survival(self, t: Any) -> Any:
        """S(t), the chance of lasting beyond t."""
        return _plain(self._scipy("sf", asked_times(t)))

    def density(self, t: Any) -> Any:
        """f(t), the chance per unit of time of ending at t."""
        return _plain(self._scipy("pdf", asked_times(t)))

    def cumulative_hazard(self, t: Any) -> Any:
        """H(t) = -log S(t)."""
        return _plain(0 - self._scipy("logsf", asked_times(t)))

    def hazard(self, t: Any) -> Any:
        """h(t) = f(t) / S(t), taken in logs because both vanish in the tail."""
        return _plain(np.exp(self._scipy("logpdf", asked_times(t)) + self.cumulative_hazard(t)))

    def quantile(self, p: Any) -> Any:
        """The time by which a share p have had the event."""
        return _plain(self._scipy("ppf", asked_probabilities(p)))

    def mean(self) -> float:
        """The mean lifetime."""
        return float(self._law.mean(**self._arguments))

    def mean_residual_life(self, t: Any) -> Any:
        """m(t), the mean time left to those who reach t: the area under S after t, over S(t)."""

        def time_left(age: float) -> float:
            unit, so_far = self.mean(), self.cumulative_hazard(age)
            area, _ = scipy.integrate.quad(
                lambda u: np.exp(so_far + self._scipy("logsf", age + u * unit)), 0, np.inf
            )
            return unit * area

        return _plain(np.vectorize(time_left, otypes=[float])(asked_times(t)))

    def summary(self) -> tuple[str, pd.DataFrame]:
        row = self.params | {"mean": self.mean(), "median": self.quantile(0.5)}
        return f"The {self.family} distribution", pd.DataFrame([row])
