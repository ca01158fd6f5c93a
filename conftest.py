"""Set-up shared by the tests and the doctests."""

import os
import tempfile

import matplotlib
import numpy as np
import pandas as pd
import pytest
from nbval.kernel import RunningKernel

import survteach as st

# Not through MPLBACKEND: the notebooks' kernels would inherit that and draw nothing.
matplotlib.use("Agg")


def execute_as_jupyter_does(kernel, cell_input, allow_stdin=None):
    # IPython looks in its history for the semicolon that hides a cell's value. nbval turns the
    # history off, and so would see outputs that no reader does. Its comparison is untouched.
    return kernel.kc.execute(
        cell_input, store_history=True, allow_stdin=allow_stdin, stop_on_error=False
    )


def pytest_configure(config):
    RunningKernel.execute_cell_input = execute_as_jupyter_does
    # Keep that history out of the user's own, and their IPython settings out of the notebooks.
    folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    config.add_cleanup(folder.cleanup)
    os.environ["IPYTHONDIR"] = folder.name


@pytest.fixture(autouse=True, scope="session")
def doctest_names(doctest_namespace):
    doctest_namespace.update(st=st, np=np, pd=pd)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    import matplotlib.pyplot as plt

    plt.close("all")
