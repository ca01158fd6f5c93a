"""What each row of a sample says about a lifetime."""

import numpy as np

from survteach.samples.surv import Surv
from survteach.views.text import Text, escape, num, paragraphs, short_grid


def explain(sample: Surv) -> Text:
    """A line for each subject."""
    index, kinds = sample.index, sample.kind

    def row(i: int) -> list[str]:
        lower, upper = num(sample.lower[i], 6), num(sample.upper[i], 6)
        known = {
            "exact": f"$T = {upper}$",
            "right": rf"$T \gt {lower}$",
            "left": rf"$T \le {upper}$",
            "interval": rf"${lower} \lt T \le {upper}$",
        }[kinds[i]]
        if sample.entry is not None and sample.entry[i] > 0:
            known += rf", seen only because $T \gt {num(sample.entry[i], 6)}$"
        if sample.cutoff is not None and np.isfinite(sample.cutoff[i]):
            known += rf", seen only because $T \le {num(sample.cutoff[i], 6)}$"
        if sample.weights[i] != 1:
            known += f" (counted {sample.weights[i]:g} times)"
        return [escape(index[i]), kinds[i] + "-censored" * (kinds[i] != "exact"), known]

    return paragraphs(
        short_grid(["row", "kind", "what is known of the lifetime $T$"], len(sample), row)
    )
