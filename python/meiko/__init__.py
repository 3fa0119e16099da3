"""Parallel branch-and-bound on a simulated machine, with a bundled solver or your own.

>>> import meiko
>>> meiko.run("nug10", processors=16, strategy="lazy-dfs", latency="1ms").best_value
354
"""

from meiko import _script as _script
from meiko._commands import explain, run, sweep, threshold
from meiko._problem import Child, Problem
from meiko._pybnb import from_pybnb
from meiko._results import Error, Explanation, Outcome, Result, Thresholds

__all__ = [
    "Child",
    "Error",
    "Explanation",
    "Outcome",
    "Problem",
    "Result",
    "Thresholds",
    "explain",
    "from_pybnb",
    "run",
    "sweep",
    "threshold",
]
