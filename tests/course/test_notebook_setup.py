"""What `st.setup()` leaves for the cells after it."""

import subprocess
import sys

# As a kernel in a browser runs its cells: each in a context of its own.
KERNEL = """
import contextvars, sys
from IPython.core.interactiveshell import InteractiveShell
for cell in sys.argv[1:]:
    contextvars.copy_context().run(InteractiveShell.instance().run_cell, cell).raise_error()
"""


def test_print_options_last_until_the_learner_changes_them():
    show = "print(np.array([2 / 3]), [np.float64(0.5)])"
    cells = ["import numpy as np, survteach as st; st.setup()", show, show]
    cells += ["np.set_printoptions(precision=2)", show]
    printed = subprocess.check_output([sys.executable, "-c", KERNEL, *cells], text=True)
    assert printed.splitlines() == ["[0.6667] [0.5]", "[0.6667] [0.5]", "[0.67] [0.5]"]
