"""A reveal.js deck for each chapter. In the browser, paginate.js makes every slide fit."""

import ast
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape
from string import Template

from nbformat import NotebookNode

from survteach.course.export import Files, markup
from survteach.course.export.assets import STATIC, assets, reveal
from survteach.course.export.outputs import draws, rendered
from survteach.course.export.workbook import Chapter, tagged

# What matters only where a kernel runs: a blank, how to fill it in, and the check of it.
_BLANK = re.compile(r"(?m)^[\w, ]+ = \[?\.\.\.(, \.\.\.)*\]?$")
_HOW_TO = "Replace `...` with your answer and run the cell. A worked solution is folded under each."
_CHECK = re.compile(r"(?m)^(st\.exercise\(.*\)|drill)\.check\(.+\)$")
_SHOWING = re.compile(r"st\.proof\(|st\.published\(.*\)\.|\w+\.check\(|drill = st\.exercise\(")


@dataclass
class _Slide:
    shown: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def slides(chapters: Sequence[Chapter]) -> Files:
    """The decks, their index and all that they load."""
    files = assets("deck.css", "deck.js", "paginate.js") | reveal()
    files["_static/code.css"] = markup.colours().encode()
    links = []
    for chapter in chapters:
        name, title = f"{chapter.path.stem}.html", escape(chapter.title)
        sections = _sections(chapter.linked_to(chapters, ".html"), files)
        files[name] = _fill("deck.html", title=title, slides=sections)
        links.append(f'<li><a href="{name}">{title}</a></li>')
    return files | {"index.html": _fill("decks.html", links="\n".join(links))}


def _fill(template: str, **parts: str) -> bytes:
    return Template((STATIC / template).read_text(encoding="utf-8")).substitute(parts).encode()


def _sections(notebook: NotebookNode, files: Files) -> str:
    deck: list[_Slide] = []
    for cell in notebook.cells:
        place = cell.metadata.get("slideshow", {}).get("slide_type", "-")
        if place == "skip" or cell.cell_type == "raw":
            continue
        if place in ("slide", "subslide") or not deck:
            deck.append(_Slide())
        (deck[-1].notes if place == "notes" else deck[-1].shown).append(_cell(cell, files))
    return "\n".join(
        f"<section>{''.join(slide.shown)}"
        f'<aside class="notes">{"".join(slide.notes)}</aside></section>'
        for slide in deck
    )


def _cell(cell: NotebookNode, files: Files) -> str:
    if cell.cell_type == "markdown":
        return markup.prose(cell.source.replace(_HOW_TO, ""))
    if tagged(cell, "solution"):
        return f'<div class="solution">{_solution(cell, files)}</div>'
    source = cell.source
    if tagged(cell, "exercise"):
        source = _CHECK.sub("", source) if _BLANK.sub("", _CHECK.sub("", source)).strip() else ""
    elif draws(cell) or _only_shows(source):
        source = ""
    shown = "".join(f'<div class="output">{html}</div>' for html in rendered(cell, files))
    return (markup.code(source) if source.strip() else "") + shown


def _only_shows(source: str) -> bool:
    """Whether code does no more than call up a drill, a proof or a table of published numbers."""
    try:
        steps = ast.parse(source).body
    except SyntaxError:  # IPython's own commands
        return False
    work = [
        ast.unparse(step)
        for step in steps
        if not isinstance(getattr(step, "value", None), ast.Name | ast.Attribute | ast.List)
    ]
    return len(work) == 1 and bool(_SHOWING.match(work[0]))


def _solution(cell: NotebookNode, files: Files) -> str:
    working = _CHECK.sub("", cell.source.partition("\n")[2]).replace("drill.solution()", "")
    return (markup.code(working) if working.strip() else "") + "".join(rendered(cell, files))
