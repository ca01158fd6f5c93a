"""The workbook speaks to someone with a notebook open. This makes it true of a web page."""

import re

from survteach.course.export.cells import reworded

# A sentence in which one of these is found is left out.
_LEFT_OUT = (
    r"Change the seed for fresh|Then change the seed to|for any other.*\.solution\(\)"
    r"|For any other seed|wakes the sliders|To run one cell|Restart Kernel and Run All"
)
# Each of these phrases gives way to the other.
_INSTEAD = {
    "Replace `...` with your answer and run the cell.": (
        "Type your answer in the box and press Check. Some are worked out with Python, "
        "for which you will need the notebook."
    ),
    "Click a letter, or type it in quotes in place of the `...` and run the cell.": (
        "Click your answer."
    ),
    "First choose **Run ▸ Run All Cells** from JupyterLab's menu, as you will whenever you open "
    "a chapter.": (
        "On this page the code has been run for you. You can move the sliders and have your "
        "answers checked, but to change the code you will need the notebook."
    ),
    "An answer may be arithmetic, such as `(1 + 2) / 2`.": (
        "An answer may be a fraction, such as `3/2`."
    ),
    ", and the `seed` picks which draw you get.": (
        ". This page has one draw, and the notebook as many as you like."
    ),
    ", and change the seed for fresh numbers.": ".",
    "Save as you go: `st.progress()`, run in any cell, shows": (
        "These pages remember your answers, if your browser lets them. "
        "In the notebooks, `st.progress()` shows"
    ),
    "The check will try it on": "The notebook's check will try it on",
    "The check tries ": "The notebook's check tries ",
    "Give `pump_study` another": "In the notebook, give `pump_study` another",
    # Only an explorer's first control moves on a page.
    "then move the sliders.": "then move the slider. The other settings move only in the notebook.",
    "Then try the second slider.": "In the notebook there is a second slider to try.",
    "The menu holds more families": "In the notebook, a menu holds more families",
    "All of these are in the explorer's menu.": (
        "In the notebook, all of these are in the explorer's menu."
    ),
    "Decide, try it, and then climb": (
        "Decide, and try it. In the notebook you can change the scale as well, and climb"
    ),
    r", then change $\sigma$.": r". In the notebook you can change $\sigma$ and the family too.",
    "then choose a fault, a plot and a strength.": (
        "then choose a strength. In the notebook you can choose the fault and the plot too."
    ),
    "Try the other faults,": "In the notebook, try the other faults,",
    "back to 90%? Decide, then try it.": (
        "back to 90%? Decide, then move the slider. The follow-up moves only in the notebook."
    ),
    # Nor can a page read a file.
    "The control opens on the synthetic register.": (
        "The notebook has a control that reads a file of yours. Here is a picture of how it "
        "opens, on the synthetic register."
    ),
    "To try it, hold Ctrl": "To try it in the notebook, hold Ctrl",
    "the computer that runs this notebook": "the computer that runs the notebook",
    "In the upload control,": "In the notebook's upload control,",
}
_SEED = re.compile(r"With seed \d+,? (.)")
_CHECK = re.compile(r"\n+(st\.exercise\(.*\)|drill\w*)\.check\(\[?[A-Za-z_][\w, ]*\]?\)(?=\n```)")


def for_a_reader(markdown: str, *, is_solution: bool = False) -> str:
    """Without talk of cells to run, seeds to change or controls that a page does not have.

    >>> for_a_reader("**4.4** Give three decimals. Change the seed for fresh numbers.")
    '**4.4** Give three decimals.'
    >>> for_a_reader("With seed 1, the curve falls twice.", is_solution=True)
    'The curve falls twice.'
    """
    for phrase, instead in _INSTEAD.items():
        markdown = markdown.replace(phrase, instead)
    if is_solution:
        markdown = _CHECK.sub("", _SEED.sub(lambda found: found[1].upper(), markdown))
    return reworded(markdown, _LEFT_OUT)
