"""The class that a user's problem derives from."""

from __future__ import annotations

import math
import threading
from collections.abc import Iterable, Mapping
from typing import Any


class Call:
    """What one call of the protocol was given, and what it has read and counted."""

    __slots__ = ("compared", "incumbent", "settings", "work")

    def __init__(self, incumbent: float | None, settings: Mapping[str, Any]) -> None:
        self.incumbent = incumbent
        self.settings = settings
        # `None` once the incumbent itself was read.
        self.compared: list[float] | None = []
        self.work: dict[str, int] = {}


class _Current(threading.local):
    """It is kept outside of the problem, so that a problem needs no `__init__` of ours."""

    call: Call | None = None


current = _Current()


class Child:
    """What `branch` may give in place of a bare node.

    `bound` is one that is known without bounding the node. `name` labels it in pictures of the tree. `extra_bytes` is
    what it takes beyond the problem's `node_bytes`.
    """

    __slots__ = ("bound", "extra_bytes", "name", "node")

    def __init__(self, node: Any, bound: float | None = None, name: str | None = None, extra_bytes: int = 0) -> None:
        self.node = node
        self.bound = bound
        self.name = name
        self.extra_bytes = extra_bytes


class Problem:
    """A branch-and-bound solver. Write `root`, `bound`, `solution` and `branch`.

    A node is anything that can be pickled. Unless `keeps_state` is set, an answer must follow from its node.
    """

    #: "minimise" or "maximise".
    sense: str = "minimise"
    #: Values and bounds are rounded to this power of ten. 1 says that all values are whole.
    tolerance: float = 1e-6
    #: What a node takes in simulated memory and in a message. Without it, 64 bytes are assumed.
    node_bytes: int | None = None
    #: The kinds of work that it counts, each with its time, such as "5us". The machine prices {"operation": None}.
    work: Mapping[str, str | None] | None = None
    #: Settings of its own, each with its default, or with a dictionary of `default`, `choices` and `help`.
    settings: Mapping[str, Any] = {}
    #: Whether what it learns at one node changes others. Each processor then has a copy, and no answer is remembered.
    keeps_state: bool = False
    #: Text that changes with its code and its data. With it, a sweep into `out` uses the runs that are stored there.
    digest: str | None = None

    def root(self) -> Any:
        """The node of the whole problem."""
        raise NotImplementedError(f"{type(self).__name__} has no method `root`")

    def bound(self, node: Any) -> float:
        """A value that no solution below `node` beats, or `self.infeasible`. It may leave notes in a mutable node."""
        raise NotImplementedError(f"{type(self).__name__} has no method `bound`")

    def solution(self, node: Any) -> tuple[float, Any] | None:
        """The value of a solution and the solution itself, if `node` has one. It is called straight after `bound`."""
        raise NotImplementedError(f"{type(self).__name__} has no method `solution`")

    def branch(self, node: Any) -> Iterable[Any]:
        """The children of a node whose bound is better than its solution. Depth-first search takes the last first."""
        raise NotImplementedError(f"{type(self).__name__} has no method `branch`")

    def heuristic(self) -> tuple[float, Any] | None:
        """The value of a solution to start from, and that solution. It takes no simulated time."""
        return None

    @property
    def infeasible(self) -> float:
        """The infinity that is worse than every value."""
        return -math.inf if maximises(self) else math.inf

    @property
    def incumbent(self) -> float:
        """The best value that this processor has heard of, or `self.infeasible`.

        An answer that has read it is remembered for this value alone, so `improves` is better where it will do.
        """
        call = current.call
        if call is None:
            return self.infeasible
        call.compared = None
        return self.infeasible if call.incumbent is None else call.incumbent

    def improves(self, value: float) -> bool:
        """Whether `value` beats the incumbent."""
        call = current.call
        value = float(value)
        if call is not None and call.compared is not None and math.isfinite(value):
            call.compared.append(value)
        incumbent = self.infeasible if call is None or call.incumbent is None else call.incumbent
        return value > incumbent if maximises(self) else value < incumbent

    def count(self, kind: str, amount: int = 1) -> None:
        """Reports work, which the machine turns into simulated time."""
        if self.work is None or kind not in self.work:
            raise ValueError(f"declare {kind!r} before counting it, as in work = {{{kind!r}: '5us'}}")
        if amount < 0 or amount != int(amount):
            raise ValueError(f"an amount of work is a whole number from 0, not {amount!r}")
        if call := current.call:
            call.work[kind] = call.work.get(kind, 0) + int(amount)

    def setting(self, name: str) -> Any:
        """The value that one of its `settings` has in this run."""
        if current.call is not None and name in current.call.settings:
            return current.call.settings[name]
        return declaration(self.settings[name])["default"]

    def serve(self) -> None:
        """Makes this script a solver, for `meiko run --solver "python3 SCRIPT"`."""
        # That module needs this class.
        from meiko._script import serve

        serve(self)

    def _name(self) -> str:
        return type(self).__name__

    def _begin(self) -> None:
        """Before the first call of a command."""

    def _finish(self) -> None:
        """After the last, however that went."""


_MAXIMISES = {"minimise": False, "minimize": False, "min": False, "maximise": True, "maximize": True, "max": True}


def maximises(problem: Problem) -> bool:
    try:
        return _MAXIMISES[problem.sense]
    except KeyError:
        raise ValueError(f"sense is 'minimise' or 'maximise', not {problem.sense!r}") from None


def declaration(setting: Any) -> dict[str, Any]:
    return dict(setting) if isinstance(setting, Mapping) else {"default": setting}
