"""Unchanged pybnb problems give what pybnb gives."""

import math
import os
import random
import subprocess
import sys
import threading

import numpy
import pybnb
import pytest

import meiko
from support import STRATEGIES


def by_pybnb(problem, **options):
    return pybnb.Solver(comm=None).solve(problem, log=None, **options)


def child(state, bound=None):
    node = pybnb.Node()
    node.state = state
    node.bound = bound
    return node


class Knapsack(pybnb.Problem):
    """Pure, with fractions as NumPy has them."""

    def __init__(self, seed):
        draws = numpy.random.default_rng(seed)
        weights = draws.uniform(1, 10, 16)
        self.items = sorted(zip(weights + draws.uniform(0, 2, 16), weights, strict=True), key=lambda it: it[1] / it[0])
        self.room = weights.sum() / 2
        self.taken = []

    def sense(self):
        return pybnb.maximize

    def total(self, part):
        return sum(item[part] for item, is_taken in zip(self.items, self.taken, strict=False) if is_taken)

    def objective(self):
        return self.total(0)

    def bound(self):
        room = self.room - self.total(1)
        if room < 0:
            return self.infeasible_objective()
        profit = self.total(0)
        for gain, weight in self.items[len(self.taken) :]:
            profit += gain * min(1, room / weight)
            room = max(0, room - weight)
        return profit

    def save_state(self, node):
        node.state = list(self.taken)

    def load_state(self, node):
        self.taken = node.state

    def branch(self):
        for is_taken in (True, False):
            yield child([*self.taken, is_taken])


class Assignment(pybnb.Problem):
    """Impure in the ways of real ones: `bound` prints, uses the incumbent that it was told of, and leaves what `branch`
    needs in the problem, and `objective` changes the loaded state."""

    def __init__(self, seed):
        draws = random.Random(seed)
        self.costs = [[draws.randint(1, 60) for _ in range(7)] for _ in range(7)]
        self.chosen = ()
        self.best = math.inf
        self.events = []

    def sense(self):
        return pybnb.minimize

    def cost(self, chosen):
        return sum(row[column] for row, column in zip(self.costs, chosen, strict=False))

    def bound(self):
        print("bounding", self.chosen)
        assert self.events[0] == "begins" and self.depth == len(self.chosen)
        self.start = self.chosen
        self.free = [column for column in range(7) if column not in self.chosen]
        bound = self.cost(self.chosen)
        for row in self.costs[len(self.chosen) :]:
            if bound >= self.best:
                break
            bound += min(row[column] for column in self.free)
        return bound

    def objective(self):
        self.chosen += tuple(self.free)
        return self.cost(self.chosen)

    def save_state(self, node):
        node.state = self.chosen

    def load_state(self, node):
        self.chosen = node.state
        self.depth = node.tree_depth

    def branch(self):
        for column in self.free:
            yield child((*self.start, column), bound=self.cost((*self.start, column)))

    def notify_solve_begins(self, comm, worker_comm, convergence_checker):
        self.events.append("begins")

    def notify_new_best_node(self, node, current):
        assert node.objective < self.best and self.cost(node.state) <= node.objective
        self.best = node.objective
        HEARD.append(current)

    def notify_solve_finished(self, comm, worker_comm, results):
        self.events.append(results.objective)


HEARD = []


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("keeps_state", [True, False])
def test_a_pure_problem_has_its_optimum_and_its_nodes(seed, keeps_state):
    theirs = by_pybnb(Knapsack(seed), queue_strategy="depth")
    problem = meiko.from_pybnb(Knapsack(seed), keeps_state=keeps_state, tolerance=1e-12)
    alone = meiko.run(problem, processors=1)
    assert (alone.solution, alone.nodes_bounded) == (theirs.best_node.state, theirs.nodes)
    runs = meiko.sweep(problem, processors=5, strategy=STRATEGIES, baselines=False)
    assert list(runs.best_value) == pytest.approx([theirs.objective] * 4, abs=1e-11)


@pytest.mark.parametrize("seed", range(3))
def test_an_impure_problem_has_its_optimum_and_repeats(seed):
    optimum = by_pybnb(Assignment(seed)).objective
    problem = Assignment(seed)
    HEARD.clear()
    runs = meiko.sweep(meiko.from_pybnb(problem), processors=[1, 4, 100], strategy=STRATEGIES)
    assert set(runs.best_value) == {optimum} and set(HEARD) == {True, False}
    assert (problem.events, problem.chosen, problem.best) == (["begins", optimum], (), math.inf)
    last = runs.iloc[-1]
    again = meiko.run(meiko.from_pybnb(problem), processors=last.processors, strategy=last.strategy)
    assert again.fingerprint == last.fingerprint


def test_an_impure_problem_that_is_said_to_be_pure_is_caught():
    class Counting(Knapsack):
        calls = 0

        def bound(self):
            self.calls += 1
            return super().bound() + 1 / self.calls

    with pytest.raises(meiko.Error, match="Counting is impure"):
        meiko.run(meiko.from_pybnb(Counting(1), keeps_state=False))


def test_a_continuous_problem_ends_within_its_gap():
    class Parabola(pybnb.Problem):
        ends = (-1.0, 2.0)

        def sense(self):
            return pybnb.minimize

        def objective(self):
            return (sum(self.ends) / 2 - 0.3) ** 2 + 1

        def bound(self):
            return self.objective() - 2 * (self.ends[1] - self.ends[0])

        def save_state(self, node):
            node.state = self.ends

        def load_state(self, node):
            self.ends = node.state

        def branch(self):
            middle = sum(self.ends) / 2
            return child((self.ends[0], middle)), child((middle, self.ends[1]))

    outcome = meiko.run(meiko.from_pybnb(Parabola()), strategy="lazy-befs", gap=0.001)
    assert outcome.status == "within-gap" and outcome.bound <= 1 <= outcome.best_value <= outcome.bound + 0.001
    assert outcome.best_value == pytest.approx(by_pybnb(Parabola(), absolute_gap=0.001).objective, abs=0.001)


def test_what_cannot_be_copied_is_shared_with_a_warning():
    problem = Assignment(1)
    problem.lock = threading.Lock()
    with pytest.warns(UserWarning, match="lock cannot be copied"):
        assert meiko.run(meiko.from_pybnb(problem), processors=3).best_value == by_pybnb(Assignment(1)).objective
    assert problem.best == math.inf


def test_the_problem_is_told_of_the_end_after_an_exception_too():
    class Broken(Assignment):
        def branch(self):
            raise KeyError("lost")

    problem = Broken(0)
    with pytest.raises(KeyError):
        meiko.run(meiko.from_pybnb(problem))
    assert len(problem.events) == 2
    with pytest.raises(TypeError, match="from_pybnb"):
        meiko.run(problem)


def test_timings_repeat_whatever_order_a_process_gives_its_sets(tmp_path):
    (tmp_path / "lettered.py").write_text(
        "import meiko, test_pybnb\n"
        "class Lettered(test_pybnb.Knapsack):\n"
        "    def load_state(self, node):\n"
        "        self.taken = [flag for flag in node.state if isinstance(flag, bool)]\n"
        "    def branch(self):\n"
        "        return [test_pybnb.child([*node.state, set('letters')]) for node in super().branch()]\n"
        "print(meiko.run(meiko.from_pybnb(Lettered(0)), timings='times.txt', processors=3).fingerprint)\n"
    )
    path = os.pathsep.join([os.path.dirname(__file__), os.environ.get("PYTHONPATH", "")])

    def printed(hash_seed):
        environment = {**os.environ, "PYTHONHASHSEED": hash_seed, "PYTHONPATH": path}
        return subprocess.check_output([sys.executable, "lettered.py"], cwd=tmp_path, env=environment)

    assert printed("1") == printed("2")
