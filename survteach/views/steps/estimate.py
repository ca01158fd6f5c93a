"""How to read an estimate."""

from survteach.methods.estimate import Estimate
from survteach.views.text import Text, abridged, escape, num, paragraphs


def explain(estimate: Estimate) -> Text:
    """A sentence for each value."""
    table = estimate.table

    def sentence(i: int) -> str:
        asked = ", ".join(escape(f"{name} = {table[name].iloc[i]}") for name in estimate.at)
        value, se, lower, upper = (num(x) for x in table.iloc[i, -4:])
        error = "" if table.se.isna().iloc[i] else f", with standard error ${se}$"
        return (
            f"The {escape(estimate.name.replace('_', ' '))}{f' ({asked})' * bool(asked)} is "
            f"${value}${error}. Its {100 * estimate.level:g}% limits are ${lower}$ and ${upper}$."
        )

    return paragraphs(*("⋮" if i is None else sentence(i) for i in abridged(len(table))))
