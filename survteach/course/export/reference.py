"""The library's reference page, written from its docstrings."""

import inspect
import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import survteach
from survteach.samples.shown import Shown

_LAYERS = {"samples": "Data", "methods": "Methods", "views": "Views", "course": "Teaching aids"}
_INTRODUCTION = """# Library reference

The examples follow `import survteach as st`, `import numpy as np` and `import pandas as pd`.
A class listed without `st.` is the result of a call, and you need never make one yourself.
"""


def reference() -> str:
    """A MyST page on all that `st.` offers, and on each kind of result that it returns."""
    things = {thing: name for name, thing in _offered()}
    # Some functions return one result or one for each group, and so declare neither.
    for kind in [*_kinds_of(Shown), *(kind for thing in things for kind in _returned(thing))]:
        things.setdefault(kind, kind.__name__)
    modules: dict[str, list[str]] = {}
    for thing, name in things.items():
        modules.setdefault(thing.__module__, []).append(_entry(name, thing))
    page = [_INTRODUCTION]
    for layer, heading in _LAYERS.items():
        within = sorted(module for module in modules if module.split(".")[1] == layer)
        page += [f"## {heading}\n"] * bool(within)
        page += [entry for module in within for entry in modules[module]]
    return "\n".join(page)


def _ours(thing: Any) -> bool:
    return callable(thing) and str(getattr(thing, "__module__", "")).startswith("survteach.")


def _offered() -> Iterator[tuple[str, Any]]:
    for name in dir(survteach):
        thing = getattr(survteach, name)
        if inspect.ismodule(thing):
            for inner, member in vars(thing).items():
                if inner[0] != "_" and _ours(member) and member.__module__ == thing.__name__:
                    yield f"st.{name}.{inner}", member
        elif _ours(thing):
            yield f"st.{name}", thing


def _members(kind: Any) -> Iterator[tuple[str, Any]]:
    """A class's documented methods and properties, inherited ones included."""
    for name in dir(kind) if inspect.isclass(kind) else []:
        member = getattr(kind, name, None)
        function = getattr(member, "fget", None) or getattr(member, "func", member)
        if name[0] == "_" or (name == "summary" and issubclass(kind, Shown)):
            continue
        if inspect.isroutine(function) and _ours(function) and inspect.getdoc(function):
            yield name, member


def _kinds_of(base: Any) -> Iterator[type]:
    for kind in base.__subclasses__():
        if _ours(kind) and kind.__name__[0] != "_":
            yield kind
        yield from _kinds_of(kind)


def _returned(function: Any) -> list[type]:
    """The class that a function is declared to return, if it is one of ours."""
    kind = getattr(function, "__annotations__", {}).get("return")
    return [kind] if isinstance(kind, type) and _ours(kind) else []


def _entry(name: str, thing: Any, within: bool = False) -> str:
    if inspect.isclass(thing):
        made_by_hand = name.startswith("st.") and not issubclass(thing, Exception)
        title = name + (_signature(thing) if made_by_hand else "")
        members = "\n".join(_entry(*member, within=True) for member in _members(thing))
        return f"`````{{py:class}} {title}\n\n{_markdown(thing)}\n\n{members}`````\n"
    if isinstance(thing, property | cached_property):
        return f"````{{py:attribute}} {name}\n\n{_markdown(thing)}\n````\n"
    kind = "method" if within else "function"
    return f"````{{py:{kind}}} {name}{_signature(thing)}\n\n{_markdown(thing)}\n````\n"


def _signature(thing: Any) -> str:
    """Without annotations, which a learner has no need of."""
    plain = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(thing).parameters.values()
        if parameter.name != "self"
    ]
    return re.sub(r"=<[^>]*>|=Ellipsis", "=...", str(inspect.Signature(plain)))


def _markdown(thing: Any) -> str:
    """Only backticks are markup in a docstring. Examples and indented lines are kept as typed."""

    def literal(found: re.Match[str]) -> str:
        return found[0] if found[0].startswith("`") else "\\" + found[0]

    paragraphs = []
    for paragraph in re.split(r"\n{2,}", inspect.getdoc(thing) or ""):
        if paragraph.startswith((">>>", "  ")):
            language = "pycon" if paragraph.startswith(">>>") else "text"
            typed = re.sub(r" *# doctest:.*|<BLANKLINE>", "", paragraph)
            paragraphs.append(f"```{language}\n{typed}\n```")
        else:
            paragraphs.append(re.sub(r"`[^`]+`|[*_$<>\[\]\\|{}#]", literal, paragraph))
    return "\n\n".join(paragraphs)
