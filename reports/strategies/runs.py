"""Makes runs with `meiko sweep`, and keeps them as the rows of one CSV file."""

import csv
import os
import shlex
import subprocess
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import highspy

from protocol import PROCESSORS, SEEDS, STARTS, STRATEGIES, Case

REPOSITORY = Path(__file__).resolve().parents[2]
SOLVERS = REPOSITORY / "examples" / "solvers"

# What `meiko` calls the end of a run, and what the study does. Any other end, such as the host's memory, is an error.
ENDS = {
    ("optimal", ""): "done",
    ("no-better-solution", ""): "done",
    ("out-of-memory", ""): "memory",
    ("limit", "max-nodes"): "limit",
}


class Run(NamedTuple):
    case: str
    change: str
    processors: int
    start: str
    strategy: str
    seed: int
    end: str
    seconds: float
    nodes: int
    peak_bytes: int
    # The best value known at the end, which is the start if nothing beat it.
    value: str
    fingerprint: str

    @property
    def key(self) -> tuple[str, str, int, str, str, int]:
        return (self.case, self.change, self.processors, self.start, self.strategy, self.seed)

    @property
    def finished(self) -> bool:
        return self.end == "done"


class Change(NamedTuple):
    """What sets a rerun apart."""

    name: str
    settings: tuple[str, ...]


UNCHANGED = Change("", ())


class Batch(NamedTuple):
    """The runs of all four strategies in part of a case's grid."""

    case: Case
    change: Change = UNCHANGED
    processors: tuple[int, ...] = PROCESSORS
    starts: tuple[str, ...] = STARTS
    seeds: tuple[int, ...] = SEEDS


def listed(values: Iterable[object]) -> str:
    return ",".join(map(str, values))


@cache
def knapsack_solver(folder: Path) -> Path:
    program = folder / "knapsack-solver"
    subprocess.run(["c++", "-O1", "-o", program, SOLVERS / "knapsack.cpp"], check=True)
    return program


@cache
def mip_incumbents(file: Path) -> dict[str, str]:
    """Each start as a number. `meiko` would search for the optimum with the example's solver, which may not finish."""
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0)
    highs.readModel(str(file))
    highs.run()
    # Every cost is whole.
    optimum = Decimal(round(highs.getObjectiveValue()))
    incumbents = {"none": "none"}
    for start in set(STARTS) - {"none"}:
        percent = int(start.removesuffix("%"))
        incumbents[start] = str(optimum * (100 + percent) / 100)
    return incumbents


@dataclass(frozen=True)
class Runner:
    """A sweep resumes from the runs that are stored in `folder`."""

    meiko: Path
    folder: Path
    jobs: int

    def make(self, batch: Batch) -> list[Run]:
        # A sweep for each instance, since a MIP's starts are numbers of its own.
        return sorted(run for seed in batch.seeds for run in self.sweep(batch, seed))

    def sweep(self, batch: Batch, seed: int) -> list[Run]:
        case = batch.case
        home = self.folder / case.name
        home.mkdir(parents=True, exist_ok=True)
        file = home / (f"{seed}.mps" if case.solver == "mip" else f"{seed}.txt")
        file.write_text(case.instance(seed))
        incumbents = mip_incumbents(file) if case.solver == "mip" else {start: start for start in STARTS}

        command = [str(self.meiko), "sweep", str(file), *self.solver_options(case)]
        command += ["--out", str(home), "--jobs", str(self.jobs), "--no-baselines", "--model", "3"]
        command += ["--processors", listed(batch.processors)]
        command += ["--incumbent", listed(incumbents[start] for start in batch.starts)]
        command += ["--strategy", listed(STRATEGIES)]
        command += ["--max-nodes", str(case.max_nodes)]
        # A change may replace a setting of its case.
        settings = dict(setting.split("=") for setting in (*case.settings, *batch.change.settings))
        for key, value in settings.items():
            command += ["--set", f"{key}={value}"]
        # The MIP example imports the package of this checkout.
        environment = os.environ | {"PYTHONPATH": str(REPOSITORY / "python")}
        sweep = subprocess.run(command, env=environment, capture_output=True, text=True)
        if sweep.returncode != 0:
            sys.exit(f"{shlex.join(command)} failed:\n{sweep.stderr}")

        starts = {incumbent: start for start, incumbent in incumbents.items()}
        with open(home / "results.csv", newline="") as results:
            return [run_of(batch, starts[row["incumbent"]], row) for row in csv.DictReader(results)]

    def solver_options(self, case: Case) -> list[str]:
        if case.solver == "mip":
            return ["--solver", shlex.join([sys.executable, str(SOLVERS / "mip.py")])]
        if case.solver == "knapsack":
            return ["--solver", shlex.quote(str(knapsack_solver(self.folder)))]
        return []


def run_of(batch: Batch, start: str, row: dict[str, str]) -> Run:
    return Run(
        case=batch.case.name,
        change=batch.change.name,
        processors=int(row["processors"]),
        start=start,
        strategy=row["strategy"],
        seed=int(row["instance"]),
        end=ENDS[row["status"], row["limit"]],
        seconds=float(row["simulated_seconds"]),
        nodes=int(row["nodes_bounded"]),
        peak_bytes=int(row["peak_memory_bytes"]),
        value=row["best_value"] or row["starting_value"],
        fingerprint=row["fingerprint"],
    )


def write(runs: list[Run], path: Path) -> None:
    with open(path, "w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(Run._fields)
        writer.writerows(runs)


def read(path: Path) -> list[Run]:
    kinds = Run.__annotations__
    with open(path, newline="") as file:
        rows = list(csv.DictReader(file))
    return [Run(**{name: kinds[name](cell) for name, cell in row.items()}) for row in rows]
