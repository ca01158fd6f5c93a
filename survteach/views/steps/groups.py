"""Each group's working, in turn."""

from survteach.methods.groups import Groups
from survteach.views.text import Text, abridged, escape, paragraphs


def explain(groups: Groups) -> Text:
    """One section for each group."""
    keys = list(groups)
    return paragraphs(
        *(
            "⋮"
            if j is None
            else f"**{escape(groups.label(keys[j]))}**\n\n{groups[keys[j]].explain()}"
            for j in abridged(len(keys))
        )
    )
