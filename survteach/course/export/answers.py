"""The right answer to an exercise, written out for a slide or a key."""

import numpy as np

from survteach.course.questions import Question


def answer(question: Question) -> str:
    """Enough digits to pass the check. Empty if the answer is a function.

    >>> answer(Question([2, 1 / 3], hint="")), answer(Question("left", hint=""))
    ('2, 0.3333', 'left')
    """
    if callable(question.answer):
        return ""
    decimals = int(np.ceil(-np.log10(question.tolerance or 1e-9))) + 1
    return ", ".join(
        str(part)
        if isinstance(part, str | bool)
        else np.format_float_positional(float(part), max(decimals, 1), trim="-")
        for part in np.ravel(question.answer).tolist()
    )
