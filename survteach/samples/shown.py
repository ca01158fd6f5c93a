"""The base class that lets a sample or a result show itself.

This is the one place where a lower layer calls on `views`. A class defined in `kaplan_meier.py`
is drawn by `views/plots/kaplan_meier.py` and explained by `views/steps/kaplan_meier.py`.
"""

from importlib import import_module
from types import ModuleType
from typing import Any

import pandas as pd


class Shown:
    """Something that prints as a table, plots itself and explains itself.

    >>> km = st.kaplan_meier(st.Surv.parse("1 2+ 3"))
    >>> km.plot(xlabel="Weeks").get_xlabel()
    'Weeks'
    """

    def summary(self) -> tuple[str, pd.DataFrame]:
        """The heading and the table that stand for this object when it is printed."""
        raise NotImplementedError

    def plot(self, ax: Any = None, **options: Any) -> Any:
        """Draw on `ax`, or on a new figure, and return the axes.

        Every plot takes `xlabel=`, `ylabel=` and `title=`.
        """
        draw = self._view("plots").plot
        return import_module("survteach.views.canvas").render(draw, self, ax, **options)

    def explain(self) -> Any:
        """Write out the calculation, with this sample's numbers in it."""
        return self._view("steps").explain(self)

    def _view(self, kind: str) -> ModuleType:
        ours = next(c for c in type(self).__mro__ if c.__module__.startswith("survteach."))
        return import_module(f"survteach.views.{kind}.{ours.__module__.rpartition('.')[2]}")

    def __repr__(self) -> str:
        return import_module("survteach.views.tables").as_text(*self.summary())

    def _repr_html_(self) -> str | None:
        return import_module("survteach.views.tables").as_html(*self.summary())
