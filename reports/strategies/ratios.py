"""The statistics of protocol.md: paired ratios, their intervals, and the verdicts."""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from scipy.special import stdtrit

from protocol import CONFIDENCE, LAZY_DFS, MARGIN
from runs import Run

Verdict = Literal["wins", "level", "undecided", "loses"]

# Not in the protocol. One MIP stops every run at the limit, which leaves every comparison of that case undecided.
SOLVED_MIPS = "mip-solved"


class Estimate(NamedTuple):
    mean: float
    low: float
    high: float


def estimate(ratios: Iterable[float], confidence: float = CONFIDENCE) -> Estimate:
    """The geometric mean, with Student's interval for the mean of the logarithms."""
    logarithms = [math.log(ratio) for ratio in ratios]
    centre = statistics.fmean(logarithms)
    error = statistics.stdev(logarithms) / math.sqrt(len(logarithms))
    reach = error * stdtrit(len(logarithms) - 1, (1 + confidence) / 2)
    return Estimate(math.exp(centre), math.exp(centre - reach), math.exp(centre + reach))


def is_faster(one: Run, other: Run) -> bool:
    if one.finished and other.finished:
        return one.seconds < other.seconds
    return one.finished


@dataclass(frozen=True)
class Comparison:
    """Runs of the same instances, in the same order. Ratios are the rival's over the base's."""

    base: list[Run]
    rival: list[Run]

    def pairs(self) -> Iterable[tuple[Run, Run]]:
        return zip(self.base, self.rival, strict=True)

    def time(self, confidence: float = CONFIDENCE) -> Estimate:
        return estimate((rival.seconds / base.seconds for base, rival in self.pairs()), confidence)

    def nodes(self) -> Estimate:
        return estimate(rival.nodes / base.nodes for base, rival in self.pairs())

    def memory(self) -> Estimate | None:
        # Eager search stores nothing at all if the root's bound settles the instance.
        if any(run.peak_bytes == 0 for run in self.base + self.rival):
            return None
        return estimate(rival.peak_bytes / base.peak_bytes for base, rival in self.pairs())

    @property
    def base_finished(self) -> bool:
        return all(run.finished for run in self.base)

    @property
    def rival_finished(self) -> bool:
        return all(run.finished for run in self.rival)

    @property
    def relation(self) -> Literal["", "≥", "≤", "?"]:
        """How the true ratio stands to ours, in which an unfinished run has only the time until it stopped."""
        if self.base_finished:
            return "" if self.rival_finished else "≥"
        return "≤" if self.rival_finished else "?"

    def score(self) -> tuple[int, int]:
        """On how many instances the base was the faster, and on how many the rival."""
        won = sum(is_faster(base, rival) for base, rival in self.pairs())
        lost = sum(is_faster(rival, base) for base, rival in self.pairs())
        return won, lost

    def verdict(self, confidence: float = CONFIDENCE) -> Verdict:
        """For the base."""
        time = self.time(confidence)
        is_close = time.low >= 1 / MARGIN and time.high <= MARGIN
        if is_close and self.base_finished and self.rival_finished:
            return "level"
        if time.low > 1 and self.base_finished:
            return "wins"
        if time.high < 1 and self.rival_finished:
            return "loses"
        return "undecided"


class Cell(NamedTuple):
    """Where strategies are compared."""

    case: str
    processors: int
    start: str
    change: str = ""


def solved_mips(runs: list[Run]) -> list[Run]:
    """The runs of the MIPs that some run finished, as a case of their own."""
    mips = [run for run in runs if run.case == "mip"]
    solved = {run.seed for run in mips if run.finished}
    return [run._replace(case=SOLVED_MIPS) for run in mips if run.seed in solved]


class Results:
    def __init__(self, runs: list[Run]) -> None:
        self.runs = runs
        self.groups: dict[tuple[Cell, str], list[Run]] = defaultdict(list)
        for run in sorted(runs + solved_mips(runs), key=lambda run: run.seed):
            cell = Cell(run.case, run.processors, run.start, run.change)
            self.groups[cell, run.strategy].append(run)

    def of(self, cell: Cell, strategy: str) -> list[Run]:
        return self.groups[cell, strategy]

    def compare(self, cell: Cell, rival: str) -> Comparison:
        return Comparison(self.of(cell, LAZY_DFS), self.of(cell, rival))

    def speedup(self, cell: Cell, strategy: str) -> Comparison:
        alone = cell._replace(processors=1)
        return Comparison(self.of(cell, strategy), self.of(alone, strategy))
