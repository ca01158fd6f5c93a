"""The families of lifetime distributions: R's names for the parameters, on top of scipy."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Family:
    """A scipy distribution, and how our parameters translate into its arguments.

    Parameters are positive, except those listed as `unbounded`.

    >>> FAMILIES["exponential"].arguments(rate=4)
    {'scale': 0.25}
    """

    parameters: tuple[str, ...]
    law: str  # its name in scipy.stats, which is slow to import and so is loaded on first use
    arguments: Callable[..., dict[str, Any]]
    unbounded: tuple[str, ...] = ()


FAMILIES = {
    "exponential": Family(("rate",), "expon", lambda rate: {"scale": 1 / rate}),
    "weibull": Family(
        ("shape", "scale"), "weibull_min", lambda shape, scale: {"c": shape, "scale": scale}
    ),
    "gamma": Family(
        ("shape", "rate"), "gamma", lambda shape, rate: {"a": shape, "scale": 1 / rate}
    ),
    "lognormal": Family(
        ("meanlog", "sdlog"),
        "lognorm",
        lambda meanlog, sdlog: {"s": sdlog, "scale": np.exp(meanlog)},
        unbounded=("meanlog",),
    ),
}
