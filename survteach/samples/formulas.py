"""Split an R formula into its response, its terms, its strata and its cluster."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

import formulaic
from formulaic.errors import FormulaicError

from survteach.samples.errors import DataError, choose
from survteach.samples.expressions import TOKEN, Expression

_EXAMPLE = 'A formula looks like "Surv(time, event) ~ group", or "Surv(time, event) ~ 1".'
_RESPONSES = ["Surv", "Surv.interval", "Surv.parse"]


@dataclass(frozen=True)
class Formula:
    """The parts of a formula. A term is a tuple of variables: more than one is an interaction.

    >>> formula = parse("Surv(time, status == 2) ~ age * sex + strata(inst)")
    >>> formula.terms, list(formula.strata)
    ([('age',), ('sex',), ('age', 'sex')], ['inst'])
    """

    response: str
    arguments: list[Expression]
    keywords: dict[str, Expression]
    variables: dict[str, Expression]
    terms: list[tuple[str, ...]]
    intercept: bool
    strata: dict[str, Expression]
    cluster: Expression | None


def _outer_tokens(text: str) -> Iterator[re.Match[str]]:
    """The tokens that are outside every bracket, and the outermost brackets themselves."""
    depth = 0
    for token in TOKEN.finditer(text):
        depth -= token[0] == ")"
        if depth == 0:
            yield token
        depth += token[0] == "("
    if depth:
        raise DataError(f"The brackets in {text.strip()!r} do not match.")


def _split(text: str, separator: str) -> list[str]:
    cuts = [token.start() for token in _outer_tokens(text) if token[0] == separator]
    return [text[a + 1 : b].strip() for a, b in zip([-1, *cuts], [*cuts, len(text)], strict=True)]


def _call(text: str) -> tuple[str, list[str]]:
    """The name and the arguments of a call such as `strata(a, b)`; no name if it is no call."""
    outer = list(_outer_tokens(text))
    if [token[0] for token in outer[1:]] != ["(", ")"]:
        return "", []
    return outer[0][0], _split(text[outer[1].end() : outer[2].start()], ",")


def _algebra(text: str, variables: list[str]) -> str:
    """The right side with v0, v1, ... in place of its variables, which are added to the list."""
    words: list[str] = []
    tokens = list(_outer_tokens(text))
    while tokens:
        token = tokens.pop(0)
        if token.lastgroup in ("name", "quoted"):
            end = token
            if len(tokens) > 1 and tokens[0][0] == "(":
                _, end, *tokens = tokens
            if (variable := text[token.start() : end.end()]) not in variables:
                variables.append(variable)
            words.append(f"v{variables.index(variable)}")
        elif token[0] == "(" and tokens:
            words.append(f"({_algebra(text[token.end() : tokens.pop(0).start()], variables)})")
        elif token[0] == "^" and words and words[-1][0] != "(":
            raise DataError("In a formula, ^ makes interactions. For a square, write I(x^2).")
        elif token[0] in (*"+-*:^01",) or (token[0] in ("2", "3") and words[-1:] == ["^"]):
            words.append(token[0])
        else:
            raise DataError(
                f"Cannot read {token[0]!r} on the right of the formula. Join terms with +, * or :, "
                "put arithmetic inside I(), and put `backticks` around an unusual column name."
            )
    return " ".join(words)


def _terms(text: str) -> list[tuple[str, ...]]:
    """Expand * and ^ into terms, main effects first as in R. The intercept is the empty term."""
    variables: list[str] = []
    if not text or text.count("(") > 200 or text.count("*") + 3 * text.count("^(") > 12:
        raise DataError(f"The right side of the formula is empty or too involved. {_EXAMPLE}")
    try:
        expanded = formulaic.SimpleFormula.from_spec(_algebra(text, variables))
        places = [[int(f.expr[1:]) for f in term.factors if f.expr != "1"] for term in expanded]
    except DataError:
        raise
    except (FormulaicError, ValueError, TypeError, StopIteration):
        raise DataError(f"Cannot read {text!r} on the right of the formula. {_EXAMPLE}") from None
    return [tuple(variables[place] for place in sorted(term)) for term in places]


def parse(text: str) -> Formula:
    """Read a formula. See `Formula` for an example."""
    sides = _split(unicodedata.normalize("NFC", text), "~")
    response, parts = _call(sides[0])
    if len(sides) != 2 or not response:
        raise DataError(f"Cannot read {text!r} as a formula. {_EXAMPLE}")
    choose(response, _RESPONSES, "response")
    pairs = [_split(part, "=") for part in parts]
    arguments = [Expression(pair[0]) for pair in pairs if len(pair) == 1]
    keywords = {pair[0]: Expression("=".join(pair[1:])) for pair in pairs if len(pair) > 1}

    expanded = _terms(sides[1])
    variables: dict[str, Expression] = {}
    strata: dict[str, Expression] = {}
    terms, clusters = [], list[Expression]()
    for term in filter(None, expanded):
        calls = [_call(variable) for variable in term]
        if not any(name in ("strata", "cluster") for name, _ in calls):
            expressions = [Expression(variable) for variable in term]
            variables |= {expression.text: expression for expression in expressions}
            terms.append(tuple(expression.text for expression in expressions))
        elif len(term) > 1:
            raise DataError(f"{':'.join(term)}: strata() and cluster() cannot be in interactions.")
        elif calls[0][0] == "strata":
            strata |= {expression.text: expression for expression in map(Expression, calls[0][1])}
        else:
            clusters += map(Expression, calls[0][1])
    if len(clusters) > 1:
        raise DataError("A formula can have only one cluster().")
    cluster = clusters[0] if clusters else None
    return Formula(response, arguments, keywords, variables, terms, () in expanded, strata, cluster)
