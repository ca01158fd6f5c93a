"""Build the JupyterLite that opens the notebooks."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import nbformat

from survteach.course.commands.editions import edition_of
from survteach.course.export import ExportError, Files
from survteach.course.export.adapting.files import needed_by
from survteach.course.export.adapting.notebook import to_hand_out
from survteach.course.export.lite.python import gather
from survteach.course.export.workbook import Chapter, companions

STATIC = Path(__file__).with_name("static")
_KERNEL = {"name": "python", "display_name": "Python (Pyodide)", "language": "python"}
_BUILD = {
    "apps": ["lab"],
    "contents": ["files"],
    "output_dir": "built",
    "no_sourcemaps": True,
    "no_unused_shared_packages": True,
    "ignore_sys_prefix": True,  # the user's own extensions stay out
}


def lab(chapters: Sequence[Chapter], pyodide: Path | None) -> Files:
    """The folder `live` of a site. `pyodide` is a copy of Pyodide to use, if there is one."""
    python = gather(pyodide)
    contents = companions()
    for chapter in chapters:
        notebook = chapter.linked_to(chapters, for_jupyter=True)
        contents |= needed_by(chapter, notebook.cells) | {chapter.name: _for_the_browser(notebook)}
    sources = {f"files/{name}": content for name, content in contents.items()} | python.extensions
    build = _BUILD | {"federated_extensions": list(python.extensions)}
    sources["jupyter_lite_config.json"] = json.dumps({"LiteBuildConfig": build}).encode()
    sources["jupyter-lite.json"] = json.dumps({"jupyter-config-data": _settings()}).encode()
    files = _build(sources)
    files |= {f"pyodide/{name}": content for name, content in python.files.items()}
    files |= {f"survteach/{path.name}": path.read_bytes() for path in STATIC.glob("*.*")}
    return {f"live/{name}": content for name, content in files.items()}


def _for_the_browser(adapted: nbformat.NotebookNode) -> bytes:
    """A notebook that names the browser's kernel, and is marked with its edition."""
    notebook = nbformat.v4.reads(to_hand_out(adapted).decode())
    notebook.metadata.kernelspec = _KERNEL
    notebook.metadata.setdefault("survteach", {})["edition"] = edition_of(notebook)
    # Unlike nbformat, this keeps an output's lines joined, as the table of contents needs.
    return json.dumps(notebook, ensure_ascii=False).encode()


def _settings() -> dict[str, Any]:
    kernel = {
        "pyodideUrl": "./survteach/python.js",
        "disablePyPIFallback": True,
        # The kernel installs whichever of these it is not told of. python.js sees to them.
        "loadPyodideOptions": {
            "packages": [
                *("micropip", "piplite", "ipykernel", "comm", "pyodide-kernel", "jedi", "ipython")
            ]
        },
    }
    return {
        "appName": "Survival analysis",
        "exposeAppInBrowser": True,
        "litePluginSettings": {"@jupyterlite/pyodide-kernel-extension:kernel": kernel},
    }


def _build(sources: Files) -> Files:
    with tempfile.TemporaryDirectory() as scratch:
        for name, content in sources.items():
            Path(scratch, name).parent.mkdir(parents=True, exist_ok=True)
            Path(scratch, name).write_bytes(content)
        command = [sys.executable, "-m", "jupyterlite_core", "build"]
        done = subprocess.run(
            command, cwd=scratch, capture_output=True, text=True, errors="replace"
        )
        if done.returncode:
            raise ExportError(f"JupyterLite could not build the live site.\n{done.stderr}")
        built = Path(scratch, "built")
        return {
            path.relative_to(built).as_posix(): path.read_bytes()
            for path in sorted(built.rglob("*"))
            if path.is_file()
        }
