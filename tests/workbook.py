"""The chapters as test parameters. Each id starts with chNN, so `-k ch04` picks one chapter."""

import pytest

from survteach.samples.locations import NOTEBOOKS

CHAPTERS = {int(path.name[:2]): path for path in sorted(NOTEBOOKS.glob("[0-9][0-9]-*.ipynb"))}


def each_chapter():
    return [pytest.param(number, id=f"ch{number:02}") for number in CHAPTERS]


def by_chapter(names, separator):
    return [pytest.param(name, id=f"ch{name.split(separator)[0]:0>2}:{name}") for name in names]
