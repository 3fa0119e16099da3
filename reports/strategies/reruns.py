"""The reruns, which were chosen after looking at the main runs. Each changes one thing, or two also tried apart."""

from dataclasses import dataclass

from protocol import CASES
from runs import Batch, Change

FREE_POOL = Change("free pool", ("costs.pool_store=0", "costs.heap_level=0"))
DEEPEST = Change("deepest ties", ("ties=deepest",))
SHARED_POOL = Change("shared pool", ("scheme=shared-pool",))
FEWER_TESTS = Change("fewer tests", ("tests=no-forcing",))
BOTH_ENDS = Change("both ends", ("flow_branching=both-ends",))
ANY_MEMORY = Change("any memory", ("memory=unlimited",))
FREE_MESSAGES = Change(
    "free messages",
    ("latency=0", "bandwidth=unlimited", "hop_latency=0", "send_overhead=0", "receive_overhead=0", "poll_overhead=0"),
)
FREE_BOTH = Change("free pool and messages", FREE_POOL.settings + FREE_MESSAGES.settings)
FREE_SHARED_POOL = Change("free shared pool", FREE_POOL.settings + SHARED_POOL.settings)


@dataclass(frozen=True)
class Question:
    """One column of the main grid, and the changes that each case is rerun with there."""

    title: str
    processors: int
    start: str
    changes: dict[str, tuple[Change, ...]]

    def batches(self) -> list[Batch]:
        return [
            Batch(case, change, (self.processors,), (self.start,))
            for case in CASES
            for change in self.changes.get(case.name, ())
        ]


QUESTIONS = (
    Question(
        "What decides on 16 processors, from no start?",
        processors=16,
        start="none",
        changes={
            "qap": (FREE_POOL, DEEPEST, SHARED_POOL, FREE_SHARED_POOL, FEWER_TESTS),
            "qap-pure": (FREE_POOL,),
            "job10": (FREE_POOL, DEEPEST),
            "job7": (FREE_POOL, DEEPEST, SHARED_POOL, FEWER_TESTS),
            "job7-pure": (FREE_POOL, DEEPEST),
            "flow-forward": (FREE_POOL, FREE_MESSAGES, FREE_BOTH, DEEPEST, BOTH_ENDS),
            "flow-ends": (FREE_POOL, DEEPEST),
            "knapsack": (FREE_POOL, DEEPEST),
        },
    ),
    Question(
        "Do ties matter in the paper's own setting, on 16 processors from 2% above the optimum?",
        processors=16,
        start="+2%",
        changes={"qap": (DEEPEST,), "job10": (DEEPEST,)},
    ),
    Question(
        "What parts the strategies on one processor from the optimum, where all bound the same nodes?",
        processors=1,
        start="+0%",
        changes={name: (FREE_POOL,) for name in ("qap", "flow-forward", "flow-ends", "knapsack")},
    ),
    Question(
        "Would best-first search win on one processor, from no start, if it had the memory?",
        processors=1,
        start="none",
        changes={name: (ANY_MEMORY,) for name in ("qap", "qap-pure", "flow-forward", "flow-ends")},
    ),
    Question(
        "Why does lazy best-first search sometimes win on 256 processors from the optimum?",
        processors=256,
        start="+0%",
        changes={name: (FREE_MESSAGES, SHARED_POOL) for name in ("qap", "job10", "job7-pure")},
    ),
)
