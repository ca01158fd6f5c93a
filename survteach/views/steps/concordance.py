"""The count of pairs behind a concordance."""

from survteach.methods.concordance import Concordance
from survteach.views.text import Text, num, paragraphs


def explain(c: Concordance) -> Text:
    """The three kinds of pair, and their ratio."""
    right, wrong, tied = num(c.concordant), num(c.discordant), num(c.tied)
    return paragraphs(
        "Two subjects can be compared when one has the event while the other, in the same "
        f"stratum, is at risk and does not. In ${right}$ such pairs the one who fails has the "
        f"higher risk, and in ${wrong}$ the lower. In ${tied}$ the risks are equal.",
        rf"$$C = \frac{{{right} + {tied}/2}}{{{right} + {wrong} + {tied}}} = {num(c.value)}$$",
        f"Guessing would score 0.5. The standard error, ${num(c.se)}$, comes from how far each "
        "subject's pairs pull $C$ up or down.",
    )
