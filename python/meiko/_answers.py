"""The solver's side of the protocol: from a request's line to an answer's."""

from __future__ import annotations

import copy
import json
import math
import numbers
import time
import warnings
from collections.abc import Callable
from typing import Any

from meiko._nodes import decode, encode, encode_solution
from meiko._problem import Call, Child, Problem, current, declaration, maximises

PROTOCOL = 1
# JSON has no infinity.
_FAR = 1e308


def _json_writer() -> Callable[[Any], str]:
    """`json` sets its C encoder up for each call, which takes as long as a short answer does."""
    encoder = json.JSONEncoder(separators=(",", ":"), allow_nan=False, check_circular=False)
    try:
        parts = vars(json.encoder)
        write = parts["c_make_encoder"](
            None, encoder.default, parts["encode_basestring_ascii"], None, ":", ",", False, False, False
        )
    except (KeyError, TypeError):
        return encoder.encode
    return lambda answer: "".join(write(answer, 0))


_to_json = _json_writer()
_from_json = json.JSONDecoder().raw_decode


class OwnAnswers(Problem):
    """A problem that writes its answers to `bound` itself, with the children in them."""

    def answer_bound(self, node: Any, incumbent: float | None, shared: dict[Any, Any]) -> dict[str, Any]:
        """All copies in a process have `shared`. For a problem that keeps state, a process lasts for one run."""
        raise NotImplementedError


class Answerer:
    """It stands for one process of a solver."""

    def __init__(self, problem: Problem, digest: str | None) -> None:
        self.problem = problem
        self.digest = digest
        self.is_timed = False
        self.copies: dict[int, Problem] = {}
        self.shared: dict[Any, Any] = {}
        self.request: dict[str, Any] = {}

    def answer(self, line: bytes) -> bytes:
        self.request = request = _from_json(line.decode())[0]
        kind = request["call"]
        if kind == "describe":
            self.is_timed = request.get("timed", False)
            return as_line(self.description())
        problem = self.copy_for(request)
        began = time.perf_counter() if self.is_timed else 0
        if kind == "bound" and isinstance(problem, OwnAnswers):
            answer = problem.answer_bound(request["node"], request.get("incumbent"), self.shared)
        else:
            answer = _answer(problem, request)
        if self.is_timed:
            answer["seconds"] = time.perf_counter() - began
        return as_line(answer)

    def description(self) -> dict[str, Any]:
        problem = self.problem
        return {
            "protocol": PROTOCOL,
            "name": problem._name(),
            "sense": "maximise" if maximises(problem) else "minimise",
            "tolerance": float(problem.tolerance),
            "node_bytes": None if problem.node_bytes is None else int(problem.node_bytes),
            "work": None if problem.work is None else dict(problem.work),
            "settings": {name: declaration(setting) for name, setting in problem.settings.items()},
            "reads_incumbent": True,
            "keeps_state": bool(problem.keeps_state),
            "makes_copies": True,
            "digest": self.digest,
        }

    def copy_for(self, request: dict[str, Any]) -> Problem:
        """Each run of a problem that keeps state must start from the same, so the original answers no call."""
        number = request.get("copy", -1 if self.problem.keeps_state else None)
        if number is None:
            return self.problem
        if number not in self.copies:
            self.copies[number] = _copy_of(self.problem, set())
        return self.copies[number]

    def last_call(self) -> str:
        """For messages."""
        kind = self.request.get("call")
        if "node" not in self.request:
            return f"meiko had asked for `{kind}`"
        return f"meiko had asked for `{kind}` on the node {repr(decode(self.request['node']))[:300]}"


def as_line(answer: dict[str, Any]) -> bytes:
    return (_to_json(answer) + "\n").encode()


def _answer(problem: Problem, request: dict[str, Any]) -> dict[str, Any]:
    kind = request["call"]
    current.call = call = Call(request.get("incumbent"), request.get("settings", {}))
    try:
        if kind == "bound":
            answer = _bound(problem, request["node"])
        elif kind == "branch":
            answer = {"children": _children(problem, decode(request["node"]))}
        else:
            answer = {"node": encode(problem.root()), **solution_fields(problem, problem.heuristic())}
    finally:
        current.call = None
    if call.work:
        answer["work"] = call.work
    if call.compared is not None:
        answer["compared"] = call.compared
    return answer


def _bound(problem: Problem, as_sent: Any) -> dict[str, Any]:
    node = decode(as_sent)
    bound = checked_number(problem.bound(node), "the bound")
    if bound == problem.infeasible:
        return {"infeasible": True}
    answer = {"bound": finite(bound), **solution_fields(problem, problem.solution(node))}
    if (changed := encode(node)) != as_sent:
        answer["node"] = changed
    return answer


def solution_fields(problem: Problem, found: Any) -> dict[str, Any]:
    if found is None:
        return {}
    if not isinstance(found, tuple | list) or len(found) != 2:
        raise TypeError(f"a solution is a pair of its value and itself, or None, and not {repr(found)[:300]}")
    value = checked_number(found[0], "the value of a solution")
    if value == problem.infeasible:
        return {}
    if value == -problem.infeasible:
        raise ValueError(f"the problem is unbounded: a solution is worth {value}")
    return {"value": value, "solution": encode_solution(found[1])}


def _children(problem: Problem, node: Any) -> list[dict[str, Any]]:
    """Each is encoded as it comes, since the next may be the same object with a change."""
    children = []
    for child in problem.branch(node):
        if not isinstance(child, Child):
            children.append({"node": encode(child)})
            continue
        fields = {"node": encode(child.node)}
        if child.bound is not None:
            bound = checked_number(child.bound, "the bound of a child")
            if bound == problem.infeasible:
                continue
            fields["bound"] = finite(bound)
        if child.name is not None:
            fields["name"] = str(child.name)
        if child.extra_bytes:
            fields["extra_bytes"] = int(child.extra_bytes)
        children.append(fields)
    return children


def checked_number(value: Any, what: str) -> float:
    if type(value) is int or type(value) is float and value == value:
        return value
    if type(value) is not float:
        if not hasattr(value, "__float__") or isinstance(value, str):
            raise TypeError(f"{what} is {repr(value)[:300]}, which is no number")
        value = int(value) if isinstance(value, numbers.Integral) else float(value)
    if value != value:
        raise ValueError(f"{what} is NaN")
    number: float = value
    return number


def finite(bound: float) -> float:
    return bound if -_FAR < bound < _FAR else math.copysign(_FAR, 1 if bound > 0 else -1)


def _copy_of(value: Any, enclosing: set[int]) -> Any:
    """A deep copy, which shares only what cannot be copied, such as a file or a library's handle."""
    try:
        return copy.deepcopy(value)
    except Exception:
        if id(value) in enclosing:
            return value
    try:
        twin = copy.copy(value)
        parts = twin if isinstance(twin, dict) else vars(twin)
    except Exception:
        kind = type(value).__name__
        warnings.warn(f"a {kind} cannot be copied, so the processors and the runs share one", stacklevel=1)
        return value
    parts.update({name: _copy_of(part, enclosing | {id(value)}) for name, part in parts.items()})
    return twin
