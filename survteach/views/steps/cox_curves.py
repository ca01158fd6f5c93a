"""From the baseline hazard to one subject's survival curve."""

from survteach.methods.cox_curves import CoxCurves
from survteach.views.text import Text, escape, num, paragraphs, working


def explain(curves: CoxCurves) -> Text:
    """A line for each event time of the first curve."""
    each = curves.each()
    stratum, table = each[0]
    if len(table) == 0:
        return Text("No event bears on the first curve, so it stays at 1.")
    H, S = table.cumulative_hazard.to_numpy(), table.survival.to_numpy()
    skipped = len(stratum.sets.times) - len(table)

    def row(j: int) -> list[str]:
        earlier = H[j - 1] if j else 0.0
        step = num(float(H[j]) - float(earlier))
        return [
            num(table.time[j], 6),
            num(stratum.sets.events[skipped + j]),
            f"{num(earlier)} + {step} = {num(H[j])}",
            f"e^{{-{num(H[j])}}} = {num(S[j])}",
        ]

    efron = " With Efron's ties, the total shrinks from one tied event to the next."
    return paragraphs(
        "At each event time the baseline hazard rises by the number of events, $d_j$, over the "
        "total risk of those at risk. This subject's hazard rises by that step times their own "
        r"risk, $e^{x'\hat\beta}$." + efron * bool(stratum.gone.any()),
        f"This is the first curve: {escape(curves.labels[0])}." if len(each) > 1 else "",
        working(["$t_j$", "$d_j$", r"$\hat H(t_j \mid x)$", r"$\hat S(t_j \mid x)$"], len(H), row),
        r"The standard error allows for the error in the steps and for the error in $\hat\beta$.",
    )
