"""Where the data and the notebooks are: in a checkout, or inside the installed package."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]

# Only a wheel has _data. A stray pyproject.toml next to an installed copy would prove nothing.
IN_CHECKOUT = not (_PACKAGE / "_data").is_dir()

DATA = _PACKAGE.parent / "data" if IN_CHECKOUT else _PACKAGE / "_data"
NOTEBOOKS = _PACKAGE.parent / "notebooks" if IN_CHECKOUT else _PACKAGE / "_notebooks"
