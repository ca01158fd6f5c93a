"""The Nelson–Aalen sum, written out."""

from survteach.methods.nelson_aalen import NelsonAalen
from survteach.views.text import Text, num, paragraphs, working


def explain(na: NelsonAalen) -> Text:
    """A line for each event time."""
    risk = na.risk
    if len(risk.times) == 0:
        return Text("No event was seen, so the sum has no terms: it is 0 throughout the follow-up.")

    def row(j: int) -> list[str]:
        n, d = num(risk.at_risk[j]), num(risk.events[j])
        H, se = (num(na.H[j - 1]), num(na.se[j - 1])) if j else ("0", "0")
        total = f"{H} + {d}/{n} = {num(na.H[j])}"
        error = rf"\sqrt{{({se})^2 + {d}/({n})^2}} = {num(na.se[j])}"
        return [num(risk.times[j], 6), n, d, total, error]

    return paragraphs(
        "At each event time $t_j$, $n_j$ are at risk and $d_j$ have the event. The cumulative "
        "hazard grows by $d_j/n_j$, and its variance by $d_j/n_j^2$.",
        working(["$t_j$", "$n_j$", "$d_j$", r"$\hat H(t_j)$", "standard error"], len(na.H), row),
    )
