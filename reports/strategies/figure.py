"""The one figure: every comparison as a tile, with its ratio, its verdict and its unfinished runs."""

from collections import Counter
from itertools import product
from pathlib import Path

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from protocol import PROCESSORS, STARTS
from ratios import Cell, Comparison, Results
from words import END_MARKS, ROWS, START_NAMES, STRATEGY_NAMES, ratio

# Blue against orange, which colour-blind readers can tell apart. The darker shades begin at factors of 1.25 and 2.
SHADES = {"wins": ("#d3e5f5", "#8fbfe4", "#1f66a8"), "loses": ("#fde3c4", "#f9b367", "#b35200")}
PLAIN = {"level": "#ffffff", "undecided": "#e6e6e6"}
INK = "#1a1a1a"

# All lengths are in inches. Nothing is placed by measuring text, so the file does not depend on the host's fonts.
WIDTH = 9.2
HEIGHT = 9.3
LEFT = 2.15
TILE_WIDTH = 0.565
TILE_HEIGHT = 0.225
GAP = 0.1

STYLE = {
    "svg.fonttype": "none",
    "svg.hashsalt": "strategies",
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "font.size": 8.5,
    "text.color": INK,
}


def colours(comparison: Comparison) -> tuple[str, str]:
    """Those of a tile and of its text."""
    verdict = comparison.verdict()
    if verdict in PLAIN:
        return PLAIN[verdict], INK
    mean = comparison.time().mean
    factor = max(mean, 1 / mean)
    light, middle, dark = SHADES[verdict]
    if factor < 1.25:
        return light, INK
    if factor < 2:
        return middle, INK
    return dark, "white"


def left_of(processors: int, start: str) -> float:
    group = PROCESSORS.index(processors)
    column = group * len(STARTS) + STARTS.index(start)
    return LEFT + column * TILE_WIDTH + group * GAP


def box(axes: Axes, x: float, y: float, width: float, colour: str) -> None:
    corner = (x, y - TILE_HEIGHT / 2)
    axes.add_patch(Rectangle(corner, width, TILE_HEIGHT, facecolor=colour, edgecolor="#bbbbbb", linewidth=0.4))


def tile(axes: Axes, x: float, y: float, comparison: Comparison) -> None:
    fill, ink = colours(comparison)
    box(axes, x, y, TILE_WIDTH, fill)
    axes.text(x + 0.39, y, ratio(comparison), color=ink, ha="right", va="center_baseline", size=8)
    # An instance counts once, even if neither run finished.
    ends = Counter(base.end if rival.finished else rival.end for base, rival in comparison.pairs())
    del ends["done"]
    if ends:
        x += 0.478
        marks = "".join(END_MARKS[end] for end in sorted(ends))
        axes.text(x, y - 0.052, marks, color=ink, ha="center", va="center_baseline", size=7.5)
        axes.text(x, y + 0.055, str(ends.total()), color=ink, ha="center", va="center_baseline", size=6.5)


def block(axes: Axes, top: float, results: Results, rival: str) -> None:
    axes.text(0.1, top, f"against {STRATEGY_NAMES[rival]}", weight="bold", size=9.5, va="center_baseline")
    for row, (case, title) in enumerate(ROWS.items(), start=1):
        y = top + row * TILE_HEIGHT
        axes.text(LEFT - 0.08, y, title, ha="right", va="center_baseline")
        for processors, start in product(PROCESSORS, STARTS):
            tile(axes, left_of(processors, start), y, results.compare(Cell(case, processors, start), rival))


def column_heads(axes: Axes, y: float) -> None:
    axes.text(LEFT - 0.08, y + 0.2, "start", ha="right", weight="bold")
    for processors in PROCESSORS:
        middle = left_of(processors, STARTS[0]) + TILE_WIDTH * len(STARTS) / 2
        title = "1 processor" if processors == 1 else f"{processors} processors"
        axes.text(middle, y, title, ha="center", weight="bold", size=9.5)
        for start in STARTS:
            axes.text(left_of(processors, start) + TILE_WIDTH / 2, y + 0.2, START_NAMES[start], ha="center", size=8)


def legend(axes: Axes, y: float) -> None:
    entries = [
        (0.1, SHADES["wins"], "lazy depth-first wins"),
        (2.35, SHADES["loses"], "it loses"),
        (3.75, (PLAIN["level"],), "level, within 5%"),
        (5.3, (PLAIN["undecided"],), "undecided by the 95% interval, or by unfinished runs"),
    ]
    for x, fills, words in entries:
        for fill in fills:
            box(axes, x, y, 0.22, fill)
            x += 0.22
        axes.text(x + 0.07, y, words, va="center_baseline")
    unfinished = (
        f"{END_MARKS['memory']} out of memory, {END_MARKS['limit']} at the limit of nodes, on so many instances. "
        "The true ratio is then at least (≥), at most (≤), or unknown (?)."
    )
    axes.text(0.1, y + 0.27, unfinished, va="center_baseline")


def write(results: Results, path: Path) -> None:
    with matplotlib.style.context(["default", STYLE]):
        figure = Figure(figsize=(WIDTH, HEIGHT))
        axes = figure.add_axes((0, 0, 1, 1), xlim=(0, WIDTH), ylim=(HEIGHT, 0))
        axes.set_axis_off()
        axes.text(0.1, 0.27, "The rival's time over that of lazy depth-first search", weight="bold", size=12)
        legend(axes, 0.53)
        column_heads(axes, 1.2)
        for place, rival in enumerate(["eager-befs", "lazy-befs", "eager-dfs"]):
            top = 1.57 + place * (len(ROWS) + 1.6) * TILE_HEIGHT
            block(axes, top, results, rival)
        figure.savefig(path, metadata={"Date": None, "Creator": None})
