"""Does lazy depth-first search still win? Makes the study's runs, page and figure, or checks the committed ones."""

import argparse
import hashlib
import sys
import tempfile
from collections import defaultdict
from itertools import product
from pathlib import Path

import figure
import page
import runs
from protocol import CASES, STRATEGIES
from ratios import Results
from reruns import QUESTIONS
from runs import Batch, Run, Runner

HERE = Path(__file__).resolve().parent
CSV = HERE / "runs.csv"

BATCHES = [Batch(case) for case in CASES] + [batch for question in QUESTIONS for batch in question.batches()]

# What CI repeats: the first instance of every case in the paper's setting, and more of one that is cheap.
SAMPLE = [Batch(case, processors=(16,), starts=("+2%",), seeds=(1,)) for case in CASES]
SAMPLE += [batch._replace(starts=("none",), seeds=(1,)) for batch in BATCHES if batch.case.name == "job7"]


def make(meiko: Path, jobs: int) -> None:
    # Another build may give other results, so it must not resume from this one's runs.
    build = hashlib.sha256(meiko.read_bytes()).hexdigest()[:12]
    runner = Runner(meiko, runs.REPOSITORY / "target" / "strategies" / build, jobs)
    made = []
    for number, batch in enumerate(BATCHES, start=1):
        print(f"{number} of {len(BATCHES)}: {batch.case.name} {batch.change.name}", file=sys.stderr)
        made += runner.make(batch)
    runs.write(made, CSV)
    draw(HERE)


def draw(folder: Path) -> None:
    """Writes the pages and the figure from the CSV alone."""
    kept = runs.read(CSV)
    require_all_runs(kept)
    require_one_optimum(kept)
    results = Results(kept)
    page.write(results, folder)
    figure.write(results, folder / "verdicts.svg")


def require_all_runs(kept: list[Run]) -> None:
    planned: list[tuple[str, str, int, str, str, int]] = []
    for batch in BATCHES:
        case = [batch.case.name]
        change = [batch.change.name]
        planned += product(case, change, batch.processors, batch.starts, STRATEGIES, batch.seeds)
    if sorted(run.key for run in kept) != sorted(planned):
        sys.exit(f"{CSV.name} does not have one row for each planned run")


def require_one_optimum(kept: list[Run]) -> None:
    cases = {case.name: case for case in CASES}
    optima = defaultdict(set)
    for run in kept:
        if run.finished:
            case = cases[run.case]
            optima[case.generator.__name__, case.size, run.seed].add(run.value)
    for instance, values in optima.items():
        if len(values) > 1:
            sys.exit(f"the runs of {instance} disagree on its optimum: {sorted(values)}")


def check(meiko: Path, jobs: int) -> None:
    kept = {run.key: run for run in runs.read(CSV)}
    with tempfile.TemporaryDirectory() as scratch:
        runner = Runner(meiko, Path(scratch) / "runs", jobs)
        made = {run for batch in SAMPLE for run in runner.make(batch)}
        for run in sorted(made):
            if run != kept.get(run.key):
                sys.exit(f"{CSV.name} is stale: use `make`.\nkept: {kept.get(run.key)}\nmade: {run}")

        drawn = Path(scratch) / "drawn"
        drawn.mkdir()
        draw(drawn)
        for file in sorted(drawn.iterdir()):
            if file.read_bytes() != (HERE / file.name).read_bytes():
                sys.exit(f"{file.name} is stale: use `draw`.")
    print(f"{len(made)} of {len(kept)} runs repeat exactly, and the pages and the figure are current.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    for name, purpose in [("make", "make everything again"), ("check", "repeat a sample, and change nothing")]:
        command = commands.add_parser(name, help=purpose)
        command.add_argument("meiko", type=Path, help="the binary")
        command.add_argument("--jobs", type=int, default=1, help="how many runs to make at once")
    commands.add_parser("draw", help=f"make the pages and the figure from {CSV.name}")
    options = parser.parse_args()

    if options.command == "make":
        make(options.meiko.resolve(), options.jobs)
    elif options.command == "check":
        check(options.meiko.resolve(), options.jobs)
    else:
        draw(HERE)


if __name__ == "__main__":
    main()
