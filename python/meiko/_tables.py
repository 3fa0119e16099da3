"""A sweep's folder as a table, and its plots in a notebook."""

from __future__ import annotations

import contextlib
import csv
import math
import os
import re
import sys
import urllib.parse
from collections.abc import Callable
from typing import Any

from meiko._results import Result

# They may look like numbers.
_TEXT_COLUMNS = ("instance", "machine", "variant", "fingerprint", "run")


def read_table(folder: str) -> Any:
    with open(os.path.join(folder, "results.csv"), encoding="utf-8", newline="") as file:
        columns = {name: _typed(name, cells) for name, *cells in zip(*csv.reader(file), strict=True)}
    try:
        import pandas
    except ImportError:
        return [Result(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    # A column that is all empty would otherwise not be one of numbers.
    return pandas.DataFrame({name: [math.nan if it is None else it for it in cells] for name, cells in columns.items()})


def _typed(column: str, cells: list[str]) -> list[Any]:
    """All cells of a column get one type, and an empty one is `None`."""
    readers: list[Callable[[str], Any]] = [int, float, {"true": True, "false": False}.__getitem__]
    for read in [] if column in _TEXT_COLUMNS else readers:
        with contextlib.suppress(ValueError, KeyError):
            return [read(cell) if cell else None for cell in cells]
    return [cell or None for cell in cells]


def show_plots(folder: str) -> None:
    """Those of the report, in its order. Outside a notebook it does nothing."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if not hasattr(shell, "kernel"):
        return
    from IPython.display import display

    with open(os.path.join(folder, "report.md"), encoding="utf-8") as report:
        plots = re.findall(r"^!\[.*\]\(([^/()]+\.svg)\)$", report.read(), re.MULTILINE)
    for plot in plots:
        with open(os.path.join(folder, urllib.parse.unquote(plot)), encoding="utf-8") as picture:
            display({"image/svg+xml": picture.read(), "text/plain": plot}, raw=True)
