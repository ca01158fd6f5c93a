"""A cell's stored outputs as HTML, the same for the slides and for the site."""

import base64
import hashlib
import io
import re
from html import escape

from nbformat import NotebookNode
from PIL import Image

from survteach.course.export import Files, markup
from survteach.course.export.answers import fixed_answer
from survteach.course.export.frames import stepper
from survteach.course.export.workbook import solved, tagged, unfolded


def draws(cell: NotebookNode) -> bool:
    """Whether a figure or an explorer is among the cell's outputs."""
    return any("image/png" in output.get("data", {}) for output in cell.outputs)


def rendered(cell: NotebookNode, files: Files) -> list[str]:
    """The HTML of each output. Pictures are added to `files`."""
    if tagged(cell, "exercise"):
        return []  # it asks the reader to run the cell, which takes a kernel
    if tagged(cell, "solution") and not draws(cell) and "drill.solution()" not in cell.source:
        # Its stored output says only that it is right. A reader wants the number.
        result = fixed_answer(solved(cell))
        return [f"<p><strong>Answer:</strong> {escape(result)}</p>"] if result else []
    return [_render(output, cell, files) for output in cell.outputs]


def _render(output: NotebookNode, cell: NotebookNode, files: Files) -> str:
    data = output.get("data", {})
    if "image/png" in data:
        name = output.metadata.get("survteach", {}).get("explorer")
        return (name and stepper(name, files)) or _figure(output, files)
    if "text/html" in data:
        # pandas sends a style sheet with each table, and Jupyter typesets what is between dollars.
        page = re.sub(r"(?s)<style.*?</style>", "", data["text/html"])
        return re.sub(r"\$([^$<]+)\$", r'<span class="math">\1</span>', page)
    if "text/markdown" in data:
        text = data["text/markdown"]
        # A solution is hidden as a whole, and one fold is enough.
        return markup.prose(unfolded(text) if tagged(cell, "solution") else text)
    if "text/latex" in data:
        return markup.formula(data["text/latex"].strip().strip("$"))
    if output.output_type == "error":
        return markup.lines(escape(f"{output.ename}: {output.evalue}"), "warned")
    text = output.get("text") or data.get("text/plain", "")
    # A line longer than any line of code is a message, which is better wrapped than shrunk.
    kind = "printed message" if re.search(r".{101}", text) else "printed"
    return markup.lines(escape(text), "warned" if output.get("name") == "stderr" else kind)


def _figure(output: NotebookNode, files: Files) -> str:
    png = base64.b64decode(output.data["image/png"])
    path = f"figures/{hashlib.sha256(png).hexdigest()[:12]}.png"
    files[path] = png
    alt = escape(output.metadata.get("image/png", {}).get("alt", "A figure"))
    width, height = Image.open(io.BytesIO(png)).size
    return f'<figure><img src="{path}" alt="{alt}" width="{width}" height="{height}"></figure>'
