"""`run`, `sweep`, `explain` and `threshold`: from Python's arguments to a command's, and from its output back."""

from __future__ import annotations

import datetime
import json
import os
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from meiko._launch import launch
from meiko._nodes import decode_solution
from meiko._problem import Problem
from meiko._results import Explanation, Outcome, Result, Thresholds
from meiko._tables import read_table, show_plots

Source = str | os.PathLike[str] | Problem

# These keywords are the commands' options. Any other is a setting.
_OPTIONS = {
    *("format", "host_memory", "jobs", "machine", "out", "preset", "solver", "timings"),
    *("draw_machine", "gantt", "trace", "tree"),
    *("against", "budget", "ensemble", "ensemble_file", "keep", "range", "vary"),
    *("lines", "panels", "title", "x", "y"),
}
_TIMEOUT_SECONDS = 60.0


def run(problem: Source | None = None, **settings: Any) -> Outcome:
    """Solves `problem` on the simulated machine.

    `problem` is a bundled name, a file or a `Problem`. With `solver="COMMAND"` it is that program's file, if any.
    A keyword is a setting that `meiko list settings` shows, such as `processors=16`, `latency="1ms"` or
    `costs={"operation": "2us"}`, or an option of the command, such as `machine` or `timings`.
    """
    outcome = Outcome(_parsed(_command(["run", "--json"], [problem], settings)))
    if isinstance(problem, Problem):
        outcome["solution"] = decode_solution(outcome["solution"])
    return outcome


def sweep(problem: Source | Sequence[Source] | None = None, *, show: bool = True, **settings: Any) -> Any:
    """Makes a run for each combination. Any setting may be a list, or a range such as "1..64:x2".

    It gives a pandas frame, or without pandas a list of `Result`, with the columns of `results.csv`. In a notebook it
    also shows the plots, unless `show` is false. `out="DIR"` keeps the report and the runs.
    """
    problems = problem if isinstance(problem, Sequence) and not isinstance(problem, str) else [problem]
    with tempfile.TemporaryDirectory() as scratch:
        folder = os.fspath(settings.get("out") or scratch)
        _command(["sweep"], problems, {**settings, "out": folder})
        if show:
            show_plots(folder)
        return read_table(folder)


def explain(problem: Source | None = None, **settings: Any) -> Explanation:
    """Accounts for a run's speedup, and finds by reruns what caused it and what would help."""
    return Explanation(_parsed(_command(["explain", "--json"], [problem], settings)))


def threshold(problem: Source | None = None, *, vary: str, keep: str, **settings: Any) -> Thresholds:
    """Finds the value of the setting `vary` at which the condition `keep`, such as "speedup>=8", stops holding."""
    return Thresholds(_parsed(_command(["threshold", "--json"], [problem], {**settings, "vary": vary, "keep": keep})))


def _parsed(text: str) -> Result:
    result: Result = json.loads(text, object_hook=Result)
    return result


def _command(words: list[str], problems: Sequence[Source | None], settings: dict[str, Any]) -> str:
    sources = [problem for problem in problems if problem is not None]
    own = next((source for source in sources if isinstance(source, Problem)), None)
    timeout = settings.pop("solver_timeout", _TIMEOUT_SECONDS)
    if settings.get("solver") is not None:
        words = [*words, f"--solver-timeout={'unlimited' if timeout is None else f'{timeout}s'}"]
    if own is not None and (len(sources) > 1 or settings.get("solver") is not None):
        raise TypeError("a Problem comes alone, without other instances or a `solver`")
    names = [_name(source) for source in sources if source is not own]
    return launch([*words, *names, *_options(settings)], own, timeout)


def _name(source: Any) -> str:
    if isinstance(source, type):
        raise TypeError(f"give an object of the class, as in {source.__name__}()")
    if not isinstance(source, str | os.PathLike):
        advice = "; wrap it in meiko.from_pybnb" if hasattr(source, "load_state") else ""
        raise TypeError(f"a problem is a name, a file or a meiko.Problem, not a {type(source).__name__}{advice}")
    name: str = os.fspath(source)
    return os.path.join(os.curdir, name) if name.startswith("-") else name


def _options(settings: Mapping[str, Any]) -> list[str]:
    words = []
    for name, value in settings.items():
        if value is None:
            continue
        if name == "costs":
            words += _options({f"costs.{kind}": price for kind, price in value.items()})
        elif name in ("remember", "baselines"):
            words += [] if value else [f"--no-{name}"]
        elif name in _OPTIONS:
            words.append(f"--{name.replace('_', '-')}={_text(value)}")
        else:
            words.append(f"--set={name}={_text(value)}")
    return words


def _text(value: Any) -> str:
    if isinstance(value, str | os.PathLike):
        return str(os.fspath(value))
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, datetime.timedelta):
        return f"{value // datetime.timedelta(microseconds=1)}us"
    return ",".join(map(_text, value)) if isinstance(value, Iterable) else str(value)
