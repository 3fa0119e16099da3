"""Names and numbers, as the pages and the figure both write them."""

from protocol import CASES
from ratios import SOLVED_MIPS, Comparison

ROWS = {case.name: case.title for case in CASES} | {SOLVED_MIPS: "MIP, solved ones (after looking)"}
START_NAMES = {"+0%": "optimum", "+2%": "2% off", "+10%": "10% off", "none": "none"}
STRATEGY_NAMES = {
    "lazy-dfs": "lazy depth-first",
    "eager-dfs": "eager depth-first",
    "lazy-befs": "lazy best-first",
    "eager-befs": "eager best-first",
}
END_MARKS = {"memory": "×", "limit": "○"}


def number(value: float) -> str:
    return f"{value:.2f}" if value < 10 else f"{value:,.0f}"


def ratio(comparison: Comparison) -> str:
    return comparison.relation + number(comparison.time().mean)


def node_ratio(comparison: Comparison) -> str:
    return comparison.relation + number(comparison.nodes().mean)


def memory_ratio(comparison: Comparison) -> str:
    memory = comparison.memory()
    return comparison.relation + number(memory.mean) if memory else "–"


def ratio_and_interval(comparison: Comparison) -> str:
    time = comparison.time()
    return f"{ratio(comparison)} ({number(time.low)}–{number(time.high)})"
