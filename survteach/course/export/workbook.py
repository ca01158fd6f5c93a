"""The chapters that an export is made from, and what their cells are for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from survteach.course.export import ExportError, Files
from survteach.samples.locations import NOTEBOOKS

# A link to a file or to a heading, as opposed to one to the web.
_LOCAL_LINK = re.compile(
    r"(?<!!)\[([^\[\]]+)\]\((?=\.\./|#|[\w./-]+\.[a-z]+[#)])([^)#\s]*)(?:#[^)\s]*)?\)"
)


@dataclass(frozen=True)
class Chapter:
    """A notebook of the workbook."""

    path: Path

    @property
    def number(self) -> int:
        return int(self.path.name[:2])

    @property
    def title(self) -> str:
        return self.read().cells[0].source.partition("\n")[0].lstrip("# ")

    def read(self) -> NotebookNode:
        """A fresh copy, which the caller may change."""
        try:
            # Unlike nbformat.read, this spends no time on validation.
            return nbformat.v4.reads(self.path.read_text(encoding="utf-8"))
        except (ValueError, AttributeError, TypeError):
            raise ExportError(f"{self.path} is not a Jupyter notebook.") from None

    def linked_to(self, chapters: Sequence["Chapter"], suffix: str = ".ipynb") -> NotebookNode:
        """A copy that links to these chapters only. Links to other files become plain words."""
        names = {chapter.path.name: chapter.path.stem + suffix for chapter in chapters}

        def relink(link: re.Match[str]) -> str:
            return f"[{link[1]}]({names[link[2]]})" if link[2] in names else link[1]

        notebook = self.read()
        for cell in notebook.cells:
            if cell.cell_type == "markdown":
                cell.source = _LOCAL_LINK.sub(relink, cell.source)
        return notebook


def select(numbers: Sequence[int] | None = None) -> list[Chapter]:
    """These chapters in the workbook's order, or all of them.

    >>> [chapter.path.name for chapter in select([4])]
    ['04-kaplan-meier.ipynb']
    """
    chapters = [Chapter(path) for path in sorted(NOTEBOOKS.glob("[0-9][0-9]-*.ipynb"))]
    known = [chapter.number for chapter in chapters]
    for number in numbers or []:
        if number not in known:
            choices = ", ".join(map(str, known))
            raise ExportError(f"there is no chapter {number}. The chapters are {choices}.")
    return [chapter for chapter in chapters if not numbers or chapter.number in numbers]


def companions() -> Files:
    """The files that lie beside the notebooks for them to open."""
    paths = {path.relative_to(NOTEBOOKS): path for path in sorted(NOTEBOOKS.rglob("*"))}
    return {
        name.as_posix(): path.read_bytes()
        for name, path in paths.items()
        if path.is_file()
        and path.suffix != ".ipynb"
        and not any(part.startswith((".", "__")) for part in name.parts)
    }


def tagged(cell: NotebookNode, tag: str) -> bool:
    """Whether the cell is an "exercise", or a "solution"."""
    return tag in cell.metadata.get("tags", [])


def solved(cell: NotebookNode) -> str:
    """The number of the exercise that a solution cell solves, from its first line."""
    return cell.source.partition("\n")[0].removeprefix("# Solution").strip()


def unfolded(markdown: str) -> str:
    """Without its folds.

    >>> unfolded("<details><summary>Worked solution</summary> Divide. </details>")
    'Divide.'
    """
    return re.sub(r"</?details[^>]*>|<summary>.*?</summary>", "", markdown).strip()
