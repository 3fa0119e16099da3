"""Serving a problem on a script's standard input and output."""

from __future__ import annotations

import os
import sys
import traceback

from meiko._answers import Answerer, as_line
from meiko._problem import Problem


def _take_pipes() -> tuple[int, int]:
    """From now on, whatever Python or a library prints goes to standard error, and nothing can read our requests."""
    pipes = os.dup(0), os.dup(1)
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    return pipes


# A script may print while it sets its problem up, so they are taken as soon as it imports the package.
_pipes = _take_pipes() if os.environ.pop("MEIKO_SOLVER", None) else None


def serve(problem: Problem) -> None:
    if _pipes is None and sys.stdin.isatty():
        sys.exit(f"This is a solver. Give it to meiko, as in: meiko run --solver 'python3 {' '.join(sys.argv)}'")
    input_pipe, output_pipe = _pipes or _take_pipes()
    answerer = Answerer(problem, problem.digest)
    problem._begin()
    try:
        with open(input_pipe, "rb") as requests, open(output_pipe, "wb") as answers:
            for request in requests:
                try:
                    answer = answerer.answer(request)
                except Exception:
                    answer = as_line({"error": traceback.format_exc() + answerer.last_call()})
                answers.write(answer)
                answers.flush()
    finally:
        problem._finish()
