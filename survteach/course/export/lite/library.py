"""survteach itself, as a wheel for the browser."""

import io
import zipfile
from importlib.metadata import version
from pathlib import Path

import survteach
from survteach.course.export import Files
from survteach.samples.locations import DATA

_LEFT_OUT = ("_notebooks/", "_data/", "course/export/")


def library() -> Files:
    """The code that is running now and its data, from a checkout or an installed copy alike."""
    code = _files_in(Path(survteach.__file__).parent)
    files = {f"survteach/{name}": code[name] for name in code if not name.startswith(_LEFT_OUT)}
    files |= {f"survteach/_data/{name}": path for name, path in _files_in(DATA).items()}
    stem = f"survteach-{version('survteach')}"
    about = f"Metadata-Version: 2.1\nName: survteach\nVersion: {version('survteach')}\n"
    contents = {name: path.read_bytes() for name, path in files.items()} | {
        f"{stem}.dist-info/METADATA": about.encode(),
        f"{stem}.dist-info/WHEEL": b"Wheel-Version: 1.0\nRoot-Is-Purelib: true\n",
    }
    with zipfile.ZipFile(wheel := io.BytesIO(), "w") as archive:
        for name, content in contents.items():
            # A ZipInfo has a fixed date, so the same library has the same hash.
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return {f"{stem}-py3-none-any.whl": wheel.getvalue()}


def _files_in(folder: Path) -> dict[str, Path]:
    return {
        path.relative_to(folder).as_posix(): path
        for path in sorted(folder.rglob("*"))
        if path.is_file() and path.parent.name != "__pycache__" and path.name[0] != "."
    }
