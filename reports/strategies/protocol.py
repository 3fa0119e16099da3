"""What is run and how it is judged. protocol.md says why."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import instances

SEEDS = tuple(range(1, 13))
PROCESSORS = (1, 16, 256)
STARTS = ("+0%", "+2%", "+10%", "none")
LAZY_DFS = "lazy-dfs"
BEST_FIRST = ("lazy-befs", "eager-befs")
RIVALS = ("eager-dfs", *BEST_FIRST)
STRATEGIES = (LAZY_DFS, *RIVALS)

CONFIDENCE = 0.95
# Two times within this factor of each other are level.
MARGIN = 1.05


@dataclass(frozen=True)
class Case:
    """A problem at one size, with one way of solving it."""

    name: str
    title: str
    generator: Callable[..., str]
    size: tuple[int, ...]
    max_nodes: int
    settings: tuple[str, ...] = ()
    solver: Literal["bundled", "knapsack", "mip"] = "bundled"

    def instance(self, seed: int) -> str:
        draws = instances.Draws.named(f"{self.generator.__name__} {seed}")
        return self.generator(draws, *self.size)


PURE = ("tests=pure",)
FORWARD = ("flow_branching=forward",)

CASES = (
    Case("qap", "QAP 14, tests", instances.qap, (2, 7), 5_000_000),
    Case("qap-pure", "QAP 14, no tests", instances.qap, (2, 7), 5_000_000, PURE),
    Case("job10", "job shop 10×10, tests", instances.job_shop, (10, 10), 100_000),
    Case("job7", "job shop 7×7, tests", instances.job_shop, (7, 7), 500_000),
    Case("job7-pure", "job shop 7×7, no tests", instances.job_shop, (7, 7), 500_000, PURE),
    Case("flow-forward", "flow shop 12×10, forward", instances.flow_shop, (12, 10), 10_000_000, FORWARD),
    Case("flow-ends", "flow shop 15×10, both ends", instances.flow_shop, (15, 10), 10_000_000),
    Case("knapsack", "knapsack 40", instances.knapsack, (40,), 1_000_000, solver="knapsack"),
    Case("mip", "MIP 6×18", instances.depots, (6, 18), 20_000, solver="mip"),
)
