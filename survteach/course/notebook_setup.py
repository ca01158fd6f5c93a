"""Prepare a kernel for a chapter."""

import sys
import warnings
from typing import Any

import matplotlib as mpl
import numpy as np
from IPython import get_ipython

from survteach.samples.errors import SurvivalWarning
from survteach.views.canvas import STYLE

_show_any_warning = warnings.showwarning


def _show_warning(message: Any, category: type[Warning], *where: Any) -> None:
    if issubclass(category, SurvivalWarning):
        print(f"SurvivalWarning: {message}", file=sys.stderr, flush=True)
    else:
        _show_any_warning(message, category, *where)


def _heed_semicolon(cell: Any) -> None:
    # IPython looks in its history for the semicolon that hides a cell's value. nbval keeps no
    # history, and so would see outputs that no reader does.
    hook = get_ipython().displayhook
    vars(hook).pop("quiet", None)
    if not cell.store_history and hasattr(hook, "semicolon_at_end_of_expression"):  # IPython 8 on
        hook.quiet = lambda: hook.semicolon_at_end_of_expression(cell.raw_cell)


# numpy keeps its print options in a context variable, and a kernel that runs in a browser gives
# each cell a new context. So each cell hands on the options that it ended with.
_print_options: dict[str, Any] = {}


def _keep_print_options(result: Any) -> None:
    _print_options.update(np.get_printoptions())


def _restore_print_options(cell: Any) -> None:
    np.set_printoptions(**_print_options)


def setup() -> None:
    """Use the workbook's figure style, print arrays briefly and show our warnings in words.

    >>> import matplotlib, warnings
    >>> with matplotlib.rc_context(), np.printoptions(), warnings.catch_warnings():
    ...     st.setup()
    ...     print(np.array([2 / 3]))
    [0.6667]
    """
    mpl.rcParams.update(STYLE)
    np.set_printoptions(precision=4, suppress=True, legacy="1.25")  # 0.5, not np.float64(0.5)
    warnings.simplefilter("always", SurvivalWarning)
    warnings.showwarning = _show_warning  # type: ignore[assignment]
    if shell := get_ipython():
        shell.events.register("pre_run_cell", _heed_semicolon)
        shell.events.register("pre_run_cell", _restore_print_options)
        shell.events.register("post_run_cell", _keep_print_options)
