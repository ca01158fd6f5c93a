"""Evaluate an R expression, such as `log(ph.ecog + 1)`, over the columns of a table.

The text is parsed into a tree, and only the operations listed here are carried out. It never
reaches `eval`, so neither a formula nor a column name can run code.
"""

import ast
import operator
import re
import unicodedata
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from survteach.samples.columns import as_numbers, fold, listed
from survteach.samples.errors import DataError, choose, few, warn

TOKEN = re.compile(
    r"""(?P<quoted>`[^`]+`) | (?P<text>"[^"]*"|'[^']*')
    | (?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?) | (?P<name>[^\W\d][\w.]*)
    | (?P<sign>%in%|[<>=!]=|\*\*|\S)""",
    re.VERBOSE,
)
_FROM_R = {"^": "**", "&": "and", "|": "or", "!": "not", "%in%": "in"}
_CONSTANTS = {"TRUE": True, "FALSE": False, "True": True, "False": False, "Inf": np.inf}
_ARITHMETIC = {ast.Add: np.add, ast.Sub: np.subtract, ast.Mult: np.multiply}
_ARITHMETIC |= {ast.Div: np.divide, ast.Pow: np.power}
_ORDER = {ast.Lt: operator.lt, ast.LtE: operator.le, ast.Gt: operator.gt, ast.GtE: operator.ge}


def factor(values: Any, levels: Any = None) -> pd.Categorical:
    """Treat values as categories, in the order of `levels` or else sorted.

    >>> list(factor(["b", "a"], levels=["b", "a"]).codes)
    [np.int8(0), np.int8(1)]
    """
    categories = pd.Categorical(values)
    if levels is None:
        return categories
    if unlisted := [v for v in categories.remove_unused_categories().categories if v not in levels]:
        raise DataError(f"The levels leave out {few(map(repr, unlisted))}. List every value.")
    return categories.set_categories(levels)


def _on_numbers(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda x: function(as_numbers(x, f"The argument of {function.__name__}"))


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{n: _on_numbers(getattr(np, n)) for n in ["log", "log2", "log10", "exp", "sqrt", "floor"]},
    "abs": _on_numbers(np.abs),
    "pmin": lambda x, y: np.minimum(as_numbers(x, "pmin"), as_numbers(y, "pmin")),
    "pmax": lambda x, y: np.maximum(as_numbers(x, "pmax"), as_numbers(y, "pmax")),
    "ifelse": lambda test, yes, no: np.where(test, yes, no),
    "I": lambda x: x,
    "c": lambda *values: list(values),
    "factor": factor,
    "as.factor": factor,
}


def column(data: pd.DataFrame, name: str) -> pd.Series:
    """One column by name, with a suggestion if the name is misspelt."""
    names = [unicodedata.normalize("NFC", str(label)) for label in data.columns]
    if names.count(choose(name, names, "column")) > 1:
        raise DataError(f"More than one column is named {name!r}. Rename them.")
    return data.iloc[:, names.index(name)]


def _check_match(values: pd.Series, wanted: list[Any]) -> None:
    held = values.drop_duplicates().tolist()
    folded = {fold(word): word for word in wanted if isinstance(word, str)}
    twins = [v for v in held if isinstance(v, str) and v not in wanted and fold(v) in folded]
    if twins:
        raise DataError(
            f"{values.name} is compared with {folded[fold(twins[0])]!r}, but it holds "
            f"{few(map(repr, twins))}, which would not match. Make the spellings alike, or list "
            "what each one means with st.events."
        )
    if not any(value in wanted for value in held):
        asked, there = (
            few(f"{v:g}" if isinstance(v, float) else repr(v) for v in side)
            for side in (wanted, held)
        )
        warn(f"{values.name} is never {asked}: it holds {there}. Check the formula's response.")


class Expression:
    """A parsed expression.

    >>> squared = Expression("I(ph.ecog^2)")
    >>> squared.columns, squared.evaluate(pd.DataFrame({"ph.ecog": [1, 3]})).tolist()
    (['ph.ecog'], [1.0, 9.0])
    """

    def __init__(self, text: str) -> None:
        self.text = text.strip()
        self.columns: list[str] = []
        # Python cannot parse R's names, so every name and literal hides behind a stand-in.
        self._meaning: dict[str, tuple[str, Any]] = {}
        tokens = list(TOKEN.finditer(self.text))
        following = [token[0] for token in tokens[1:]] + [""]
        python = " ".join(map(self._translate, tokens, following))
        try:
            self._tree = ast.parse(python, mode="eval").body
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            raise self._unreadable() from None
        if isinstance(self._tree, ast.Name) and self.columns:
            self.text = self.columns[0]

    def _translate(self, token: re.Match[str], following: str) -> str:
        word, kind = token[0], token.lastgroup
        if kind == "sign" or word in ("and", "or", "not"):
            if word not in _FROM_R and not re.fullmatch(r"[-+*/(),<>=!]+|and|or|not", word):
                raise self._unreadable()
            return _FROM_R.get(word, word)
        meaning: tuple[str, Any]
        if kind == "number":
            meaning = ("value", float(word))
        elif kind == "text":
            meaning = ("value", word[1:-1])
        elif kind == "name" and following in ("(", "="):
            meaning = ("word", word)
        elif word in _CONSTANTS:
            meaning = ("value", _CONSTANTS[word])
        else:
            meaning = ("column", word.strip("`"))
            self.columns.append(meaning[1])
        self._meaning[stand_in := f"_{len(self._meaning)}"] = meaning
        return stand_in

    def _unreadable(self) -> DataError:
        return DataError(
            f"Cannot read {self.text!r} in the formula. Check its brackets and operators, "
            "and put `backticks` around a column name that has spaces or signs in it."
        )

    def evaluate(self, data: pd.DataFrame) -> pd.Series:
        """The value in each row, named after the expression."""
        try:
            with np.errstate(all="ignore"):
                values = self._value(self._tree, data)
            if np.size(values) == 1 and not self.columns:
                values = np.repeat(values, len(data))
            if isinstance(values, pd.Series):
                values = values.array
            return pd.Series(values, index=data.index, name=self.text, copy=False)
        except DataError:
            raise
        except (TypeError, ValueError, RecursionError):
            raise self._unreadable() from None

    @np.errstate(all="ignore")
    def check_matches(self, data: pd.DataFrame) -> None:
        """Speak up about a comparison such as `status == "Dead"` that misses the rows it means."""
        for node in ast.walk(self._tree):
            match node:
                case ast.Compare(left, [ast.Eq() | ast.NotEq() | ast.In()], [right]):
                    sides = [self._value(left, data), self._value(right, data)]
                    sides.sort(key=lambda side: not isinstance(side, pd.Series))
                    if isinstance(sides[0], pd.Series) and isinstance(sides[1], str | float | list):
                        _check_match(sides[0], [v for v in listed(sides[1]) if np.isscalar(v)])

    def _value(self, node: ast.expr, data: pd.DataFrame) -> Any:
        def value(child: ast.expr) -> Any:
            return self._value(child, data)

        def numbers(child: ast.expr) -> Any:
            return as_numbers(value(child), self.text)

        match node:
            case ast.Name(id=stand_in):
                kind, meaning = self._meaning[stand_in]
                return column(data, meaning) if kind == "column" else meaning
            case ast.BinOp(left, op, right) if type(op) in _ARITHMETIC:
                return _ARITHMETIC[type(op)](numbers(left), numbers(right))
            case ast.UnaryOp(ast.USub(), operand):
                return -numbers(operand)
            case ast.UnaryOp(ast.Not(), operand):
                return numbers(operand) == 0
            case ast.BoolOp(op, operands):
                combine = np.logical_and if isinstance(op, ast.And) else np.logical_or
                return reduce(combine, map(numbers, operands))
            case ast.Compare(left, [op], [right]) if type(op) in _ORDER:
                return _ORDER[type(op)](numbers(left), numbers(right))
            case ast.Compare(left, [ast.Eq() | ast.NotEq() as op], [right]):
                return self._equal(value(left), value(right)) == isinstance(op, ast.Eq)
            case ast.Compare(left, [ast.In()], [right]):
                matches = [self._equal(value(left), one) for one in np.atleast_1d(value(right))]
                return reduce(np.logical_or, matches)
            case ast.Call(ast.Name(id=stand_in), arguments, keywords):
                name = choose(self._meaning[stand_in][1], _FUNCTIONS, "function")
                named = {self._meaning[k.arg][1]: value(k.value) for k in keywords if k.arg}
                return _FUNCTIONS[name](*map(value, arguments), **named)
        raise self._unreadable()

    def _equal(self, left: Any, right: Any) -> Any:
        left, right = np.atleast_1d(left), np.atleast_1d(right)
        # Text never equals a number, and a column of False would pass for "all censored".
        if len({any(isinstance(v, str) for v in side[:100]) for side in (left, right)}) > 1:
            raise DataError(f"{self.text} compares text with a number. Add or remove the quotes.")
        return left == right
