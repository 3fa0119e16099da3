"""Fills the templates of the two pages. Each figure in their text comes from the runs, and so does each verdict."""

import statistics
import sys
from collections import Counter
from collections.abc import Iterable
from itertools import product
from pathlib import Path

import jinja2

from protocol import BEST_FIRST, CASES, CONFIDENCE, LAZY_DFS, PROCESSORS, RIVALS, STARTS, STRATEGIES
from ratios import Cell, Comparison, Results, Verdict
from reruns import QUESTIONS, Question
from runs import Run
from words import END_MARKS, ROWS, START_NAMES, STRATEGY_NAMES, memory_ratio, node_ratio, ratio, ratio_and_interval

TEMPLATES = Path(__file__).resolve().parent / "templates"


def cells_of(*cases: str) -> list[Cell]:
    return [Cell(*place) for place in product(cases, PROCESSORS, STARTS)]


GRID = cells_of(*(case.name for case in CASES))
# Bonferroni's rule: at this confidence for each, all the intervals of the grid hold at once.
JOINT_CONFIDENCE = 1 - (1 - CONFIDENCE) / (len(GRID) * len(RIVALS))


def require(holds: bool, claim: str) -> str:
    """For words in a template that are true only of some results."""
    if not holds:
        sys.exit(f"the text needs rewriting, since it is no longer true that {claim}")
    return ""


def table(head: list[str], rows: Iterable[Iterable[object]]) -> str:
    lines = [head, ["---"] * len(head), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def unfinished(runs: Iterable[Run]) -> str:
    ends = Counter(run.end for run in runs)
    return " ".join(f"{mark}{ends[end]}" for end, mark in END_MARKS.items() if ends[end])


def stands(comparison: Comparison) -> bool:
    return comparison.verdict(JOINT_CONFIDENCE) == comparison.verdict()


def verdict_of(comparison: Comparison) -> str:
    verdict = comparison.verdict()
    return verdict if stands(comparison) else f"{verdict} †"


DETAILS = ["time", "verdict", "faster–slower", "nodes", "memory", "unfinished"]


def details(comparison: Comparison) -> list[str]:
    won, lost = comparison.score()
    sides = {LAZY_DFS: unfinished(comparison.base), "rival": unfinished(comparison.rival)}
    return [
        ratio_and_interval(comparison),
        verdict_of(comparison),
        f"{won}–{lost}",
        node_ratio(comparison),
        memory_ratio(comparison),
        ", ".join(f"{side} {ends}" for side, ends in sides.items() if ends),
    ]


class Study:
    """What the templates may ask."""

    def __init__(self, results: Results) -> None:
        self.results = results

    def time(self, cell: Cell, rival: str, verdict: Verdict) -> str:
        """A ratio for a sentence, which names the verdict that its words rely on."""
        comparison = self.results.compare(cell, rival)
        require(comparison.verdict() == verdict, f"the verdict for {cell} against {rival} is `{verdict}`")
        if verdict == "undecided":
            return f"{ratio(comparison)} (undecided)"
        return ratio(comparison) + ("" if stands(comparison) else "†")

    def nodes(self, cell: Cell, rival: str) -> str:
        return node_ratio(self.results.compare(cell, rival))

    def conclusion(self, cell: Cell) -> str:
        verdicts = {self.results.compare(cell, rival).verdict() for rival in BEST_FIRST}
        if "loses" in verdicts:
            return "fails"
        return "holds" if verdicts == {"wins"} else "open"

    def conclusions(self, cells: list[Cell]) -> Counter[str]:
        return Counter(map(self.conclusion, cells))

    def verdicts(self, cells: list[Cell], rival: str) -> Counter[Verdict]:
        return Counter(self.results.compare(cell, rival).verdict() for cell in cells)

    def count(self, **fields: object) -> int:
        """How many of the main runs have these fields."""
        runs = (run for run in self.results.runs if not run.change)
        return sum(all(getattr(run, name) == value for name, value in fields.items()) for run in runs)

    def decided(self) -> list[bool]:
        """For each win or loss in the grid, whether it stands when all the intervals must hold at once."""
        comparisons = [self.results.compare(cell, rival) for cell, rival in product(GRID, RIVALS)]
        return [stands(comparison) for comparison in comparisons if comparison.verdict() in ("wins", "loses")]

    def has_one_tree_from_the_optimum(self) -> bool:
        """Whether all finished runs of an instance from the optimum bound equally many nodes."""
        runs = [run for run in self.results.runs if run.start == "+0%" and run.finished and not run.change]
        trees = {(run.case, run.seed, run.nodes) for run in runs}
        instances = {(run.case, run.seed) for run in runs}
        return len(trees) == len(instances)

    def summary(self) -> str:
        rows = []
        for case, title in ROWS.items():
            cells = cells_of(case)
            counts = self.conclusions(cells)
            row = [title, counts["holds"], counts["fails"], counts["open"]]
            for strategy in STRATEGIES:
                row.append(unfinished(run for cell in cells for run in self.results.of(cell, strategy)))
            rows.append(row)
        return table(["case", "holds", "fails", "open", *STRATEGY_NAMES.values()], rows)

    def speedup(self, case: str, processors: int) -> str:
        return ratio(self.results.speedup(Cell(case, processors, "+2%"), LAZY_DFS))

    def sizes(self) -> str:
        rows = []
        for case, title in ROWS.items():
            nodes = [run.nodes for run in self.results.of(Cell(case, 1, "+2%"), LAZY_DFS)]
            row = [title, f"{statistics.median_low(nodes):,}", self.speedup(case, 16), self.speedup(case, 256)]
            row += [memory_ratio(self.results.compare(Cell(case, 16, "+2%"), rival)) for rival in BEST_FIRST]
            rows.append(row)
        memories = [f"memory, {STRATEGY_NAMES[rival]}" for rival in BEST_FIRST]
        return table(["case", "median nodes", "speedup on 16", "on 256", *memories], rows)

    def reruns(self, question: Question) -> str:
        rows = []
        for case, changes in question.changes.items():
            for change in ["", *(change.name for change in changes)]:
                cell = Cell(case, question.processors, question.start, change)
                row = ["", change] if change else [ROWS[case], "none"]
                for rival in RIVALS:
                    comparison = self.results.compare(cell, rival)
                    ends = unfinished(comparison.base + comparison.rival)
                    row.append(f"{ratio_and_interval(comparison)} {verdict_of(comparison)} {ends}".strip())
                rows.append(row)
        return table(["case", "change", *(STRATEGY_NAMES[rival] for rival in RIVALS)], rows)

    def comparisons(self, case: str) -> str:
        rows = []
        for rival, cell in product(RIVALS, cells_of(case)):
            comparison = self.results.compare(cell, rival)
            rows.append([rival, str(cell.processors), START_NAMES[cell.start], *details(comparison)])
        return table(["rival", "processors", "start", *DETAILS], rows)


def write(results: Results, folder: Path) -> None:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        undefined=jinja2.StrictUndefined,
        keep_trailing_newline=True,
    )
    changes = {change for question in QUESTIONS for changes in question.changes.values() for change in changes}
    for name in ("README.md", "tables.md"):
        text = templates.get_template(f"{name}.jinja").render(
            study=Study(results),
            Cell=Cell,
            cells_of=cells_of,
            require=require,
            grid=GRID,
            rows=ROWS,
            questions=QUESTIONS,
            changes=sorted(changes),
            runs=results.runs,
        )
        (folder / name).write_text(text, encoding="utf-8")
