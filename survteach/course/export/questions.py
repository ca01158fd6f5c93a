"""The questions that a chapter asks."""

import re

from survteach.course.exercises import exercise
from survteach.course.exercises.question import Question
from survteach.course.export.workbook import Chapter

_CALL = re.compile(r"""st\.exercise\(["']([\d.]+)["'](?:, seed=(\d+))?\)""")


def asked(chapter: Chapter) -> dict[str, Question]:
    """Each question by its number, in the notebook's order. A drill has the notebook's seed."""
    code = "\n".join(cell.source for cell in chapter.read().cells if cell.cell_type == "code")
    return {n: exercise(n, int(seed) if seed else None) for n, seed in _CALL.findall(code)}
