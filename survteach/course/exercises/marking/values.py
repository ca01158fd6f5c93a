"""Mark a number, a word, or a list of them."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from survteach.course.exercises.marking.likeness import each, roughly, same, shuffled
from survteach.course.exercises.marking.reading import items, numbers_in, splittings
from survteach.course.exercises.marking.spelling import is_unfinished, respelt, same_words
from survteach.course.exercises.reply import NOT_YET, RIGHT, UNCLEAR, hinted
from survteach.views.text import escape

if TYPE_CHECKING:
    from survteach.course.exercises.question import Question


def _is_share(due: Any, tolerance: float) -> bool:
    return isinstance(due, float) and tolerance < abs(due) <= 1


def more_decimals(tolerance: float) -> str:
    """How many decimals are enough to come within the tolerance."""
    for count, name in enumerate(["one decimal", "two decimals", "three decimals"], start=1):
        if 0.5 * 10**-count <= tolerance:
            return f"Give {name}."
    return f"Give {np.ceil(-np.log10(2 * tolerance)):.0f} decimals." if tolerance else "Give all."


def _slip(item: Any, due: Any, tolerance: float) -> str | None:
    """What is amiss with a number that has the right digits."""
    if isinstance(due, str | bool):
        return None
    if roughly(item, due, tolerance):
        return f"is right as far as it goes, but has too few decimals. {more_decimals(tolerance)}"
    if _is_share(due, tolerance) and roughly(item, due, tolerance, places=-2):
        ending = "" if same(item, due, tolerance, places=-2) else f" {more_decimals(tolerance)}"
        return f"looks like a percentage. Divide it by 100.{ending}"
    if isinstance(due, float) and 1 < abs(due) <= 100 and roughly(item, due, tolerance, places=2):
        return "is 100 times too small. If it is a share, give it as a percentage."
    if roughly(item, -due, tolerance):
        return "has the right size, but the wrong sign."
    return None


def _and(words: Iterable[object]) -> str:
    *most, last = map(str, words)
    return f"{', '.join(most)} and {last}" if most else last


def _item_by_item(given: list[Any], due: list[Any], question: "Question") -> str:
    tolerance = question.tolerance
    slips = {
        place: _slip(item, one, tolerance)
        for place, (item, one) in enumerate(zip(given, due, strict=True), start=1)
        if not same(item, one, tolerance)
    }
    wrong = [place for place, slip in slips.items() if slip is None]
    if len(due) == 1:
        return hinted(NOT_YET, question.hint) if wrong else f"{NOT_YET} That {slips[1]}"
    if shuffled(given, due, tolerance):
        return f"{NOT_YET} Those are the right items, in the wrong order."
    notes = [f"Item {place} {slip}" for place, slip in slips.items() if slip]
    if len(wrong) == len(due):
        notes.append("None of the items is right.")
    elif wrong:
        many = len(wrong) > 1
        notes.append(f"Items {_and(wrong)} are wrong." if many else f"Item {wrong[0]} is wrong.")
    if right := len(due) - len(slips):
        notes.append("The other is right." if right == 1 else "The others are right.")
    return hinted(" ".join([NOT_YET, *notes]), question.hint if wrong else "")


def _readable(given: list[Any], due: list[Any]) -> bool:
    """Whether there is a number wherever one is due."""
    beside = due + due[-1:] * len(given)
    pairs = zip(given, beside, strict=False)
    return all(isinstance(one, str) or numbers_in(item, one) for item, one in pairs)


def _miscounted(answer: Any, given: list[Any], due: list[Any], hint: str) -> str:
    if len(due) == 1 and isinstance(answer, tuple) and list(map(type, answer)) == [int, int]:
        return f"{UNCLEAR} Python reads a comma as parting two numbers. For decimals, use a point."
    gave = "1 item" if len(given) == 1 else f"{len(given)} items"
    return hinted(f"{NOT_YET} You gave {gave}, and the question asks for {len(due)}.", hint)


def _misspelt(given: list[Any], due: list[Any], mistakes: dict[str, list[Any]]) -> str | None:
    phrases = [one for known in [due, *mistakes.values()] for one in known if isinstance(one, str)]
    for item, one in zip(given, due, strict=True):
        if not isinstance(one, str) or same_words(item, one):
            continue
        if is_unfinished(str(item), phrases):
            return f"{UNCLEAR} “{escape(item)}” is only part of a name. Write it in full."
        if meant := respelt(str(item), phrases):
            return f"{UNCLEAR} You wrote “{escape(item)}”. Did you mean “{escape(meant)}”?"
    return None


def _rounded_mistake(
    given: list[Any], due: list[Any], mistakes: dict[str, list[Any]], tolerance: float
) -> str | None:
    """Name a mistake that is rounded or a percentage, unless the answer would look so too."""
    for places in (0, -2) if all(_is_share(one, tolerance) for one in due) else (0,):
        named = [m for m in mistakes if each(roughly, given, mistakes[m], tolerance, places)]
        if places:  # a hundredth of any small number is within the tolerance of 0
            named = [m for m in named if any(abs(one) > 2 * tolerance for one in mistakes[m])]
        if each(roughly, given, due, tolerance, places):
            if not named or each(same, given, due, tolerance, places):
                return None
            doubt = "With so few digits, that could be the answer or a common mistake."
            share = " Give a share, and not a percentage." if places else ""
            return f"{UNCLEAR} {doubt}{share} {more_decimals(tolerance)}"
        if len(named) > 1:
            listed = "\n".join(f"- {message}" for message in named)
            return f"{NOT_YET} With so few digits, it could be any of these mistakes.\n\n{listed}"
        if named:
            return f"{NOT_YET} {named[0]}"
    return None


def mark_value(question: "Question", answer: Any) -> str:
    """The reply to an answer: right, a named mistake, a slip in how it was written, or the hint."""
    due, tolerance = items(question.answer), question.tolerance
    mistakes = {message: items(mistaken) for message, mistaken in question.mistakes.items()}
    ways = splittings(answer)
    if any(each(same, way, due, tolerance) for way in ways):
        return RIGHT
    for message, mistaken in mistakes.items():
        if any(each(same, way, mistaken, tolerance) for way in ways):
            return f"{NOT_YET} {message}"

    ways = [way for way in ways if _readable(way, due)]
    if not ways:
        kind = "a number" if len(due) == 1 else f"{len(due)} numbers"
        advice = " It is a function: call it, with brackets." if callable(answer) else ""
        return hinted(f"{UNCLEAR} Your answer could not be read as {kind}.{advice}", question.hint)
    given = next((way for way in ways if len(way) == len(due)), None)
    if given is None:
        parted = [way for way in ways if len(way) > 1] or ways
        return _miscounted(answer, parted[0], due, question.hint)

    return (
        _misspelt(given, due, mistakes)
        or _rounded_mistake(given, due, mistakes, tolerance)
        or _item_by_item(given, due, question)
    )
