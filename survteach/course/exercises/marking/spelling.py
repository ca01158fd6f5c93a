"""Compare words. A misspelling is asked about and never accepted: it might be another word."""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher

# A hyphen between letters is a space. Signs such as + and < mean something, and stay.
HYPHEN = r"(?<=[^\W\d])[-–_](?=\w)"
AROUND_A_WORD = "\"'`“”‘’."
FORMS = {"censored": "censoring", "truncated": "truncation", "i": "1", "ii": "2", "iii": "3"}
# Words of the subject. Each means itself, however like another it looks.
TERMS = (
    "left right interval double random progressive type censoring truncation "
    "exponential weibull gamma normal lognormal logistic loglogistic gompertz "
    "increasing decreasing constant higher highest lower lowest larger smaller longer shorter "
    "dependent independent informative uninformative biased unbiased mean median"
)


def _words(text: str) -> list[str]:
    text = re.sub(HYPHEN, " ", text.casefold())
    return [word for word in (part.strip(AROUND_A_WORD) for part in text.split()) if word]


def same_words(given: object, due: str) -> bool:
    """Whether they differ only in case, hyphens, spaces or the form of a word.

    >>> same_words("Left-censored", "left censoring"), same_words("type I", "type II")
    (True, False)
    """
    one, other = ("".join(FORMS.get(w, w) for w in _words(str(text))) for text in (given, due))
    return one == other


def is_unfinished(given: str, phrases: Iterable[str]) -> bool:
    """Whether `given` is the start of one of the phrases, and the whole of none.

    >>> is_unfinished("left", ["left censoring", "left truncation"])
    True
    """
    typed, known = _words(given), [_words(one) for one in phrases]
    return bool(typed) and typed not in known and any(one[: len(typed)] == typed for one in known)


def _nearest(word: str, known: list[str]) -> str:
    if word in known or len(word) < 3 or not word.isalpha():
        return word
    likeness, best = max((SequenceMatcher(None, word, one).ratio(), one) for one in known)
    # A different start usually makes a different word, as in "decreasing" and "increasing".
    slip = likeness >= 0.75 if word[0] == best[0] else likeness >= 0.85 and len(word) == len(best)
    return best if slip and len(best) > 3 else word


def respelt(given: str, phrases: Iterable[str]) -> str | None:
    """What was probably meant, right or wrong, if `given` has a word that looks misspelt.

    >>> respelt("rihgt truncaton", ["left truncation"])
    'right truncation'
    """
    known = [*TERMS.split(), *FORMS, *(word for one in phrases for word in _words(one))]
    typed = _words(given)
    meant = [_nearest(word, known) for word in typed]
    return " ".join(meant) if meant != typed else None
