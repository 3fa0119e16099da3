"""What a solver in another program costs. docs/performance.md has the figures.

python3 benches/solver.py [protocol] [pybnb] [sweep] [prediction]

It needs the package, pybnb and a C++ compiler. Each figure is the median of pairs that were measured in turn.
"""

from __future__ import annotations

import json
import math
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import pybnb

import meiko

EXAMPLES = Path(__file__).parent.parent / "examples" / "solvers"
sys.path.insert(0, str(EXAMPLES))
from tsp import Tsp  # noqa: E402

PAIRS = 7
# Where the defaults of `meiko solve` differ from those of `meiko run`.
OF_SOLVE = ["exchange=overlap", "first_split=root", "give=next", "idle=ask", "poll=iteration", "termination=safra"]


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def spread(values: list[float], unit: str = "") -> str:
    return f"{statistics.median(values):.2f}{unit} ({min(values):.2f} to {max(values):.2f})"


class Idle(meiko.Problem):
    """A whole binary tree, on which the solver does next to nothing."""

    def __init__(self, depth: int) -> None:
        self.leaves = 1 << depth

    def root(self) -> int:
        return 1

    def bound(self, node: int) -> float:
        return 0

    def solution(self, node: int) -> None:
        return None

    def branch(self, node: int) -> list[int]:
        return [2 * node, 2 * node + 1] if node < self.leaves else []


def protocol() -> None:
    """The whole of a run, less one that stops at its root, for each call. The solvers' own work is not taken off."""
    with tempfile.TemporaryDirectory() as folder:
        program = f"{folder}/knapsack"
        subprocess.run(["c++", "-O2", "-o", program, EXAMPLES / "knapsack.cpp"], check=True)
        solvers: dict[str, dict[str, Any]] = {
            "C++ program": {"problem": EXAMPLES / "knapsack-50.txt", "solver": program, "strategy": "lazy-befs"},
            "Python script": {"solver": f"{sys.executable} {__file__} idle"},
            "Python object": {"problem": Idle(14)},
        }
        for name, arguments in solvers.items():
            run = partial(meiko.run, processors=1, **arguments)
            # On one processor no call comes twice, and a file of timings has a line for each.
            timings = Path(folder) / name
            run(timings=timings)
            calls = len(timings.read_text().splitlines()) - 1
            each = [(seconds(run) - seconds(partial(run, max_nodes=1))) / calls * 1e6 for _ in range(PAIRS)]
            print(f"{name}: {spread(each, ' us')} for each of {calls} calls")


class PybnbKnapsack(pybnb.Problem):  # type: ignore[misc]
    """Its bound takes a few microseconds, so that what each side adds shows most."""

    def __init__(self, count: int) -> None:
        draws = random.Random(1)
        weights = [draws.randint(1, 1000) for _ in range(count)]
        self.items = sorted(((weight + 100, weight) for weight in weights), key=lambda item: -item[0] / item[1])
        self.state = (0, 0, sum(weights) // 2)

    def sense(self) -> Any:
        return pybnb.maximize

    def objective(self) -> float:
        return self.state[1]

    def bound(self) -> float:
        first, profit, room = self.state
        for gain, weight in self.items[first:]:
            if weight > room:
                return profit + gain * room // weight
            profit += gain
            room -= weight
        return profit

    def save_state(self, node: Any) -> None:
        node.state = self.state

    def load_state(self, node: Any) -> None:
        self.state = node.state

    def branch(self) -> Iterator[Any]:
        first, profit, room = self.state
        gain, weight = self.items[first]
        for state in [(first + 1, profit + gain, room - weight), (first + 1, profit, room)]:
            if state[2] >= 0:
                child = pybnb.Node()
                child.state = state
                yield child


class PybnbListingKnapsack(PybnbKnapsack):
    """As pybnb's own example has it: a child for each item that may be next, and the list of items in each state."""

    def __init__(self, count: int) -> None:
        super().__init__(count)
        self.taken: list[int] = []

    def save_state(self, node: Any) -> None:
        node.state = (*self.state, self.taken)

    def load_state(self, node: Any) -> None:
        self.state = node.state[:3]
        self.taken = node.state[3]

    def branch(self) -> Iterator[Any]:
        first, profit, room = self.state
        for item, (gain, weight) in enumerate(self.items[first:], first):
            if weight <= room:
                child = pybnb.Node()
                child.state = (item + 1, profit + gain, room - weight, [*self.taken, item])
                yield child


class Uncounted(Tsp):
    def count(self, kind: str, amount: int = 1) -> None:
        pass


class PybnbTsp(pybnb.Problem):  # type: ignore[misc]
    """The example's bound, of a few tens of microseconds."""

    def __init__(self, cities: int) -> None:
        self.tsp = Uncounted(cities)
        self.path = self.tsp.root()

    def sense(self) -> Any:
        return pybnb.minimize

    def objective(self) -> float:
        found = self.tsp.solution(self.path)
        return math.inf if found is None else found[0]

    def bound(self) -> float:
        return self.tsp.bound(self.path)

    def save_state(self, node: Any) -> None:
        node.state = self.path

    def load_state(self, node: Any) -> None:
        self.path = node.state

    def branch(self) -> Iterator[Any]:
        for child in reversed(list(self.tsp.branch(self.path))):
            node = pybnb.Node()
            node.state = child.node
            yield node


def against_pybnb() -> None:
    """Both search depth-first, and ours includes starting the command."""
    for problem in [PybnbKnapsack(44), PybnbListingKnapsack(44), PybnbListingKnapsack(52), PybnbTsp(17)]:
        theirs = partial(pybnb.Solver(comm=None).solve, problem, queue_strategy="depth", log=None)
        ours = partial(meiko.run, meiko.from_pybnb(problem), processors=1)
        nodes = f"{ours().nodes_bounded} nodes against {theirs().nodes}"
        ratios = [seconds(ours) / seconds(theirs) for _ in range(PAIRS)]
        print(f"{type(problem).__name__}: {spread(ratios)} times pybnb's {seconds(theirs):.2f} s, on {nodes}")


class Counted(Tsp):
    calls = 0

    def bound(self, path: tuple[int, ...]) -> float:
        self.calls += 1
        return super().bound(path)

    def branch(self, path: tuple[int, ...]) -> Iterator[meiko.Child]:
        self.calls += 1
        return super().branch(path)


def sweep() -> None:
    """The calls include those that are asked again."""
    processors = [1, 2, 4, 8, 16]
    strategies = ["lazy-dfs", "eager-dfs", "lazy-befs", "eager-befs"]
    together = Counted(15)
    meiko.sweep(together, processors=processors, strategy=strategies)
    each = []
    for count in processors:
        for strategy in strategies:
            alone = Counted(15)
            meiko.run(alone, processors=count, strategy=strategy)
            each.append(alone.calls)
    share = together.calls / sum(each)
    print(f"20 runs: {together.calls} calls in a sweep, {sum(each)} one by one ({share:.3f}), at most {max(each)} each")


class Slow(Tsp):
    """About a millisecond of work for each node."""

    def bound(self, path: tuple[int, ...]) -> float:
        sum(step * step for step in range(20_000))
        return super().bound(path)


def prediction() -> None:
    """Each pair times the solver anew, predicts two processors of `cluster`, and solves on two threads."""
    errors = []
    with tempfile.TemporaryDirectory() as folder:
        common = ["--solver", f"{sys.executable} {__file__} slow", "--json"]
        for pair in range(PAIRS):
            options = ["-p2", "--machine=cluster", f"--timings={folder}/{pair}"]
            predicted = command("run", *common, *options, *(f"--set={setting}" for setting in OF_SOLVE))
            solved = command("solve", *common, "--threads=2")
            errors.append(100 * (predicted["simulated_seconds"] / solved["host_seconds"] - 1))
            print(
                f"predicted {predicted['simulated_seconds']:.2f} s and {predicted['nodes_bounded']} nodes; "
                f"solve took {solved['host_seconds']:.2f} s and {solved['nodes_bounded']} nodes"
            )
    print(f"error of the prediction: {spread(errors, '%')}")


def command(*words: str) -> Any:
    done = subprocess.run([sys.executable, "-m", "meiko", *words], capture_output=True, check=True)
    return json.loads(done.stdout)


BENCHMARKS = {"protocol": protocol, "pybnb": against_pybnb, "sweep": sweep, "prediction": prediction}

if __name__ == "__main__":
    match sys.argv[1:]:
        case ["idle"]:
            Idle(14).serve()
        case ["slow"]:
            Slow(15).serve()
        case names:
            for name in names or BENCHMARKS:
                BENCHMARKS[name]()
