"""survteach: the small library behind a workbook of survival analysis.

>>> import survteach as st
>>> st.kaplan_meier(st.Surv.parse("6 6+ 9 12+")).survival(10).value
0.375
"""

from importlib import import_module
from typing import Any

from survteach.methods import schemes
from survteach.methods.aft import aft
from survteach.methods.cox import cox
from survteach.methods.distribution import distribution
from survteach.methods.estimate import Estimate
from survteach.methods.expected_survival import expected_survival
from survteach.methods.fit import fit
from survteach.methods.kaplan_meier import kaplan_meier
from survteach.methods.life_table import life_table
from survteach.methods.likelihood_ratio import likelihood_ratio
from survteach.methods.log_rank import log_rank
from survteach.methods.nelson_aalen import nelson_aalen
from survteach.methods.probability_plot import probability_plot
from survteach.methods.simulate import observe, simulate
from survteach.methods.simulation_study import simulation_study
from survteach.samples import datasets
from survteach.samples.errors import DataError, FitError, SurvivalWarning
from survteach.samples.files.reading import read_table
from survteach.samples.follow_up import durations, events
from survteach.samples.surv import Surv

__all__ = [
    "DataError",
    "Estimate",
    "FitError",
    "Surv",
    "SurvivalWarning",
    "aft",
    "cox",
    "datasets",
    "distribution",
    "durations",
    "events",
    "expected_survival",
    "fit",
    "kaplan_meier",
    "life_table",
    "likelihood_ratio",
    "log_rank",
    "nelson_aalen",
    "observe",
    "probability_plot",
    "read_table",
    "schemes",
    "simulate",
    "simulation_study",
]

# The teaching parts load on first use: some need matplotlib, ipywidgets or sympy.
_TEACHING = {
    "FalseStep": "proofs",
    "exercise": "exercises",
    "explorer": "explorers",
    "proof": "proofs",
    "published": "publications",
    "setup": "notebook_setup",
    "synthetic_pipes": "pipes",
    "upload": "uploading",
}


def __getattr__(name: str) -> Any:
    if name not in _TEACHING:
        raise AttributeError(f"module 'survteach' has no attribute {name!r}")
    return getattr(import_module(f"survteach.course.{_TEACHING[name]}"), name)


def __dir__() -> list[str]:
    return sorted([*__all__, *_TEACHING])
