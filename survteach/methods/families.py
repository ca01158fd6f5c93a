"""The families of lifetime distributions: R's names for the parameters, on top of scipy."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats


@dataclass(frozen=True)
class Family:
    """A scipy distribution, and how our parameters translate into its arguments.

    Parameters are positive, except those listed as `unbounded`.

    >>> FAMILIES["exponential"].arguments(rate=4)
    {'scale': 0.25}
    """

    parameters: tuple[str, ...]
    law: Any
    arguments: Callable[..., dict[str, Any]]
    unbounded: tuple[str, ...] = ()


FAMILIES = {
    "exponential": Family(("rate",), stats.expon, lambda rate: {"scale": 1 / rate}),
    "weibull": Family(
        ("shape", "scale"), stats.weibull_min, lambda shape, scale: {"c": shape, "scale": scale}
    ),
    "gamma": Family(
        ("shape", "rate"), stats.gamma, lambda shape, rate: {"a": shape, "scale": 1 / rate}
    ),
    "lognormal": Family(
        ("meanlog", "sdlog"),
        stats.lognorm,
        lambda meanlog, sdlog: {"s": sdlog, "scale": np.exp(meanlog)},
        unbounded=("meanlog",),
    ),
}
