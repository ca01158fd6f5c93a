"""Each chapter has drills that can be set to a class, with their own answer for each student."""

import numpy as np
import pytest
from workbook import by_chapter, each_chapter

import survteach as st
from survteach.course import exercises

RICH = [number for number in exercises.numbers() if exercises.is_rich(number)]


@pytest.mark.parametrize("chapter", each_chapter())
def test_a_chapter_has_two(chapter):
    assert chapter == 0 or sum(number.startswith(f"{chapter}.") for number in RICH) >= 2


@pytest.mark.parametrize("number", by_chapter(RICH, "."))
def test_thirty_seeds_give_twenty_eight_answers(number):
    questions = [st.exercise(number, seed) for seed in range(1, 31)]
    answers = np.array([np.ravel(question.answer) for question in questions], dtype=float)
    assert len(np.unique(answers.round(6), axis=0)) >= 28
    # They are spread so widely that one guess seldom passes for another student's.
    passes = (abs(answers[:, None] - answers) <= questions[0].tolerance).all(axis=2)
    assert (passes.sum() - 30) / (30 * 29) <= 0.02
