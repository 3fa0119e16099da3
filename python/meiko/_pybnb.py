"""A problem that was written for pybnb, called as pybnb's own solver calls it."""

from __future__ import annotations

import copy
import math
import time
from typing import Any

from meiko._answers import OwnAnswers, checked_number, finite, solution_fields
from meiko._nodes import decode, encode, encode_quickly
from meiko._problem import Problem


def from_pybnb(
    problem: Any, *, keeps_state: bool = True, tolerance: float = 1e-6, node_bytes: int | None = None
) -> Problem:
    """An unchanged `pybnb.Problem`, whose present state is the root. A solution is the `state` of its node.

    Many keep cuts or the incumbent, so each processor gets a copy of `problem`. If yours keeps nothing but the loaded
    state, `keeps_state=False` lets its answers be remembered, which makes sweeps much quicker.
    """
    adapted = _Adapter(problem)
    adapted.keeps_state = keeps_state
    adapted.tolerance = tolerance
    adapted.node_bytes = node_bytes
    return adapted


class _Totals:
    """What all the copies of one command have done."""

    def __init__(self) -> None:
        self.best: Any = None
        self.nodes = 0
        self.began = time.monotonic()

    def __deepcopy__(self, memo: dict[int, Any]) -> _Totals:
        return self


class _Adapter(OwnAnswers):
    """It bounds and branches in one call, since pybnb's `branch` may use anything that `bound` has left in the problem.

    A node is the state, depth, bound and objective of pybnb's. An infinite number is `None`.
    """

    def __init__(self, problem: Any) -> None:
        import pybnb

        self.problem = problem
        self.new_node = pybnb.Node
        # A value times this is to be minimised.
        self.sign = -1 if problem.sense() == pybnb.maximize else 1
        self.sense = "minimise" if self.sign == 1 else "maximise"
        self.first = pybnb.Node()
        self.totals = _Totals()
        # The last value that the problem was told of.
        self.known = self.worst = self.infeasible

    def _name(self) -> str:
        return type(self.problem).__name__

    def _begin(self) -> None:
        import pybnb

        self.totals = _Totals()
        self.problem.notify_solve_begins(None, None, pybnb.convergence_checker.ConvergenceChecker(self.problem.sense()))
        self.problem.save_state(self.first)
        self.first = copy.deepcopy(self.first)

    def _finish(self) -> None:
        import pybnb

        self.problem.load_state(self.first)
        results = pybnb.SolverResults()
        results.best_node = self.totals.best
        results.objective = self.worst if self.totals.best is None else self.totals.best.objective
        results.solution_status = "unknown" if self.totals.best is None else "feasible"
        results.nodes = self.totals.nodes
        results.wall_time = time.monotonic() - self.totals.began
        self.problem.notify_solve_finished(None, None, results)

    def root(self) -> Any:
        return (self.first.state, 0, None, None)

    def answer_bound(self, node: Any, incumbent: float | None, shared: dict[Any, Any]) -> dict[str, Any]:
        problem = self.problem
        sign = self.sign
        worst = self.worst
        if incumbent is None:
            incumbent = worst
        if self.keeps_state and sign * incumbent < sign * self.known:
            self.hear_of(incumbent, shared)
        elif self.keeps_state:
            # Its own find may have been rounded to a worse value.
            incumbent = self.known
        state, depth, bound, objective = node
        loaded = self.new_node()
        loaded.state = decode(state)
        loaded.tree_depth = depth
        loaded.bound = -worst if bound is None else bound
        loaded.objective = worst if objective is None else objective
        problem.load_state(loaded)
        self.totals.nodes += 1

        loaded.bound = bound = checked_number(problem.bound(), "the bound")
        if bound == worst:
            return {"infeasible": True} if self.keeps_state else {"infeasible": True, "compared": []}
        answer: dict[str, Any] = {"bound": finite(bound)}
        objective = worst
        if sign * bound < sign * incumbent:
            loaded.objective = objective = checked_number(problem.objective(), "the objective")
            if sign * objective < sign * incumbent:
                self.announce(loaded, shared)
                answer.update(solution_fields(self, (objective, loaded.state)))
        is_open = sign * bound < sign * incumbent and sign * bound < sign * objective
        answer["children"] = self.children(depth + 1, bound, objective) if is_open else []
        if not self.keeps_state:
            answer["compared"] = [value for value in (bound, objective) if math.isfinite(value)]
        return answer

    def children(self, depth: int, bound: float, objective: float) -> list[dict[str, Any]]:
        inherited = [_or_none(bound), _or_none(objective)]
        children = []
        for child in self.problem.branch():
            node = [encode_quickly(child.state), depth, *inherited]
            fields: dict[str, Any] = {"node": node}
            if child.bound is not None:
                own = checked_number(child.bound, "the bound of a child")
                if own == self.worst:
                    continue
                fields["bound"] = finite(own)
                node[2] = _or_none(own)
            if child.objective is not None:
                node[3] = _or_none(checked_number(child.objective, "the objective of a child"))
            children.append(fields)
        # Of equal nodes, pybnb takes the first.
        children.reverse()
        return children

    def announce(self, node: Any, shared: dict[Any, Any]) -> None:
        """Of a solution that this processor has found."""
        if self.totals.best is None or self.sign * node.objective < self.sign * self.totals.best.objective:
            self.totals.best = node
        if self.keeps_state:
            shared.setdefault(node.objective, (encode(node.state), node.tree_depth, node.bound))
        self.known = node.objective
        self.problem.notify_new_best_node(node=node, current=True)

    def hear_of(self, incumbent: float, found: dict[Any, Any]) -> None:
        """Of another processor's. As in pybnb, a starting value has no node, and the problem is not told of it."""
        is_own = abs(incumbent - self.known) <= self.tolerance / 2
        self.known = incumbent
        value = min(found, key=lambda value: abs(value - incumbent), default=None)
        if not is_own and value is not None and abs(value - incumbent) <= self.tolerance:
            node = self.new_node()
            state, node.tree_depth, node.bound = found[value]
            node.state = decode(state)
            node.objective = value
            self.problem.notify_new_best_node(node=node, current=False)


def _or_none(number: float) -> float | None:
    return None if number in (math.inf, -math.inf) else number
