"""How a distribution's functions follow from one another."""

from survteach.methods.distribution import Distribution
from survteach.views.text import Text, num, paragraphs, working


def explain(law: Distribution) -> Text:
    """The functions at the three quartiles."""
    times = [t for t in law.quantile([0.25, 0.5, 0.75]) if t >= 0]

    def row(j: int) -> list[str]:
        t = times[j]
        S, f = num(law.survival(t)), num(law.density(t))
        hazard = f"{f} / {S} = {num(law.hazard(t))}"
        return [num(t), S, f, hazard, rf"-\log {S} = {num(law.cumulative_hazard(t))}"]

    params = ", ".join(f"{name} ${num(value)}$" for name, value in law.params.items())
    return paragraphs(
        f"The {law.family} distribution with {params}, at its quartiles:",
        working(["$t$", "$S$", "$f$", "$h = f/S$", r"$H = -\log S$"], len(times), row),
    )
