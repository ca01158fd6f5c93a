"""How like the expected value an item is: the same, or the same when rounded."""

from collections.abc import Callable
from math import isnan
from typing import Any

from survteach.course.exercises.marking.reading import Written, numbers_in
from survteach.course.exercises.marking.spelling import same_words


def _rounds(number: Written, due: float) -> bool:
    """Whether `due` comes to this when rounded. A bare 0 or 1 is the rounding of too much."""
    if number.value in (0, 1, -1) or number.decimals < -2:
        return False
    return abs(number.value - due) <= 0.5 * 10.0**-number.decimals * (1 + 1e-9)


def same(item: Any, due: Any, tolerance: float, places: int = 0) -> bool:
    """Whether the item is `due`, once its decimal point is moved that many places to the right.

    >>> same("7/18", 0.3889, 0.001), same(38.9, 0.3889, 0.001, places=-2)
    (True, True)
    """
    if isinstance(due, str):
        return same_words(item, due)
    values = [number.shifted(places).value for number in numbers_in(item, due)]
    if isnan(due):
        return any(map(isnan, values))
    return any(value == due or abs(value - due) <= tolerance for value in values)


def roughly(item: Any, due: Any, tolerance: float, places: int = 0) -> bool:
    """Like `same`, but the item may have been rounded.

    >>> roughly(0.39, 0.3889, 0.001), roughly("0.40", 0.3889, 0.001)
    (True, False)
    """
    if same(item, due, tolerance, places):
        return True
    numbers = [] if isinstance(due, str) else numbers_in(item, due)
    return any(_rounds(number.shifted(places), due) for number in numbers)


def each(like: Callable[..., bool], given: list[Any], due: list[Any], *how: float) -> bool:
    """Whether two lists are alike, item for item."""
    pairs = zip(given, due, strict=True)
    return len(given) == len(due) and all(like(item, one, *how) for item, one in pairs)


def shuffled(given: list[Any], due: list[Any], tolerance: float) -> bool:
    """Whether the items are those that are due, in any order."""
    left = list(due)
    for item in given:
        places = [k for k, one in enumerate(left) if same(item, one, tolerance)]
        if not places:
            return False
        del left[places[0]]
    return not left
