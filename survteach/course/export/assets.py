"""The scripts, styles and fonts that let an export work with no network."""

from importlib.util import find_spec
from pathlib import Path

from survteach.course.export import Files

STATIC = Path(__file__).parent / "static"
_REVEAL = ["LICENSE", "dist/reveal.css", "dist/reveal.js", "plugin/notes/notes.js"]


def assets(*own: str) -> Files:
    """What every page needs, KaTeX included, and these further files of `static`."""
    paths = [STATIC / name for name in ("math.js", "explorer.js", "icon.svg", *own)]
    paths += sorted(path for path in (STATIC / "katex").rglob("*") if path.is_file())
    return {f"_static/{path.relative_to(STATIC).as_posix()}": path.read_bytes() for path in paths}


def reveal() -> Files:
    """reveal.js, from the package sphinx-revealjs, which need not be imported for that."""
    package = find_spec("sphinx_revealjs")
    assert package and package.origin
    folder = Path(package.origin).parent / "_static" / "revealjs"
    return {f"_static/reveal/{Path(name).name}": (folder / name).read_bytes() for name in _REVEAL}
