"""Read R's stored answers. The scripts that make them are beside them, in tests/reference."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import survteach as st


def cases(name):
    stored = json.loads((Path(__file__).parent / "reference" / name).read_text(encoding="utf-8"))
    return [pytest.param(case, id=key) for key, case in stored.items() if key != "made by"]


def data_of(case):
    data = case["data"]
    return st.datasets.load(data) if isinstance(data, str) else pd.DataFrame(data)


def agree(ours, theirs, tolerance):
    """Equal to within a relative or an absolute tolerance, with NaN where R has NA."""
    ours, theirs = np.asarray(ours, dtype=float), np.asarray(theirs, dtype=float)
    assert ours.size == theirs.size
    np.testing.assert_allclose(ours.ravel(), theirs.ravel(), rtol=tolerance, atol=tolerance)
